// Signals to one process. On Windows each of them ends it.
import { spawn, spawnSync } from 'node:child_process';
import { codeOf, UserError } from '../../errors';
import { IS_WINDOWS } from '../system';

/** How `askForInspector` asks, for a message. */
export const INSPECTOR_REQUEST = IS_WINDOWS ? 'the request' : 'SIGUSR1';

/** Signals a process, or with a negative id its group. One that has already ended is no error. */
export function signalIfAlive(id: number, signal: NodeJS.Signals): void {
  try {
    process.kill(id, signal);
  } catch (error) {
    if (codeOf(error) === 'ENOSYS') throw new UserError(`This system cannot send ${signal}. Try KILL.`);
    // macOS answers EPERM for a group of zombies.
    if (codeOf(error) !== 'ESRCH' && codeOf(error) !== 'EPERM') throw error;
  }
}

/** The function that sends a process SIGINT, where that does not simply end it. */
export function interrupterOf(pid: number): (() => void) | undefined {
  if (IS_WINDOWS) return undefined;
  return () => (pid === process.pid ? signalOwnProcess('SIGINT') : signalIfAlive(pid, 'SIGINT'));
}

/** Node takes a signal that it sends itself for its end, and shuts the inspector down. */
export function signalOwnProcess(signal: NodeJS.Signals): void {
  if (IS_WINDOWS) return signalIfAlive(process.pid, signal);
  spawnSync('/bin/sh', ['-c', 'kill -s "$0" "$1"', signal.slice('SIG'.length), String(process.pid)], {
    stdio: 'ignore',
  });
}

/** Signals all processes of the shell's job, as a key of the terminal would. False where there are no jobs. */
export function signalOwnJob(signal: NodeJS.Signals): boolean {
  return !IS_WINDOWS && process.kill(0, signal);
}

/** Has a Node process open its inspector. False if it is known not to have heard. */
export function askForInspector(pid: number): boolean {
  if (!IS_WINDOWS) return process.kill(pid, 'SIGUSR1');
  try {
    // This is what `node inspect -p` calls. It finds an entry that only Node publishes, so it harms no other program.
    (process as unknown as { _debugProcess(pid: number): void })._debugProcess(pid);
    return true;
  } catch (error) {
    if ((error as { syscall?: string }).syscall === undefined) throw error;
    return false;
  }
}

/**
 * Signals a process or a group if this one dies without a chance to, as by SIGKILL: a shell waits on a pipe that only this
 * process holds open. The returned function calls it off. A private `socket` is then removed too. Not for Windows.
 */
export function signalOnOurDeath(id: number, signal: 'KILL' | 'CONT', socket = ''): () => void {
  const script = 'read -r _; kill -s "$1" -- "$2"; [ -z "$3" ] || { rm -f -- "$3" "$3".*; rmdir -- "${3%/*}"; }';
  const guard = spawn('/bin/sh', ['-c', script, 'tsbug-guard', signal, String(id), socket], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.on('error', warnOfNoGuard);
  return () => guard.kill('SIGKILL');
}

export function warnOfNoGuard(error: Error): void {
  process.emitWarning(`If tsbug is killed, the program stays as it is: ${error.message}`);
}

function stopUntilCalled(pid: number): () => void {
  const callOffGuard = signalOnOurDeath(pid, 'CONT');
  signalIfAlive(pid, 'SIGSTOP');
  return () => {
    signalIfAlive(pid, 'SIGCONT');
    callOffGuard();
  };
}

/** Stops a process until the returned function is called, or this one dies. Absent where that cannot be done. */
export const freeze = IS_WINDOWS ? undefined : stopUntilCalled;
