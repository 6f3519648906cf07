import { spawn, spawnSync } from 'node:child_process';
import { codeOf } from '../support/errors';

/** Signals a process, or with a negative id its group. One that has already ended is no error. */
export function signalIfAlive(id: number, signal: NodeJS.Signals): void {
  try {
    process.kill(id, signal);
  } catch (error) {
    // macOS answers EPERM for a group of zombies.
    if (codeOf(error) !== 'ESRCH' && codeOf(error) !== 'EPERM') throw error;
  }
}

/** Kills the group that `leader` leads, and the descendants that have left it. */
export function killTree(leader: number): void {
  // Frozen first, so that nothing starts between the listing and the kill.
  signalIfAlive(-leader, 'SIGSTOP');
  for (const pid of descendantsOf(leader)) signalIfAlive(pid, 'SIGKILL');
  signalIfAlive(-leader, 'SIGKILL');
}

export function descendantsOf(root: number): Set<number> {
  const listing = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  // Without ps, as in a slim container, the group is all that can be found.
  const pairs = (listing.error ? '' : listing.stdout).split('\n').map((row) => row.trim().split(/\s+/).map(Number));
  const found = new Set([root]);
  for (const parent of found) for (const [pid, ppid] of pairs) if (pid && ppid === parent) found.add(pid);
  return found;
}

/**
 * Signals a process or a group if this one dies without a chance to, as by SIGKILL: a shell waits on a pipe that only this
 * process holds open. The returned function calls it off. A private `socket` is then removed too.
 */
export function signalOnOurDeath(id: number, signal: 'KILL' | 'CONT', socket = ''): () => void {
  const script = 'read -r _; kill -s "$1" -- "$2"; [ -z "$3" ] || { rm -f -- "$3"; rmdir -- "${3%/*}"; }';
  const guard = spawn('/bin/sh', ['-c', script, 'tsbug-guard', signal, String(id), socket], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.on('error', (error) => process.emitWarning(`If tsbug is killed, the program stays as it is: ${error.message}`));
  return () => guard.kill('SIGKILL');
}

/** Stops a process until the returned function is called, or this one dies. */
export function freeze(pid: number): () => void {
  const callOffGuard = signalOnOurDeath(pid, 'CONT');
  signalIfAlive(pid, 'SIGSTOP');
  return () => {
    signalIfAlive(pid, 'SIGCONT');
    callOffGuard();
  };
}
