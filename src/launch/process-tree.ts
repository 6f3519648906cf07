import { spawn } from 'node:child_process';
import { codeOf } from '../support/errors';
import { procEntries, procFile, toolOutput } from './process-info';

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

/** For a process that leads no group. */
export function signalTree(root: number, signal: NodeJS.Signals): void {
  for (const pid of descendantsOf(root)) signalIfAlive(pid, signal);
}

/** The process and all below it, parents first. */
export function descendantsOf(root: number): Set<number> {
  const childrenOf = listsChildren() ? childrenInProc : childrenInPs();
  const found = new Set([root]);
  for (const parent of found) for (const pid of childrenOf(parent)) found.add(pid);
  return found;
}

/** Whether `descendantsOf` is quick: most builds of Linux list the children of each thread. */
export function listsChildren(): boolean {
  return procFile(process.pid, `task/${process.pid}/children`) !== undefined;
}

function childrenInProc(parent: number): number[] {
  const lists = procEntries(parent, 'task').map((thread) => procFile(parent, `task/${thread}/children`) ?? '');
  return lists.flatMap((list) => list.match(/\d+/g) ?? []).map(Number);
}

function childrenInPs(): (parent: number) => number[] {
  const rows = [...toolOutput('ps', '-A', '-o', 'pid=', '-o', 'ppid=').matchAll(/(\d+) +(\d+)/g)];
  return (parent) => rows.filter(([, , ppid]) => Number(ppid) === parent).map(([, pid]) => Number(pid));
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
