// A thread can end while it is stopped: its process is killed, or its parent terminates it.
import { setTimeout as delay } from 'node:timers/promises';
import type { Loss } from '../model/events';
import type { Thread } from '../v8/thread';
import { hasEnded } from '../v8/thread-end';
import type { ProgramRun } from './program-run';

const CHECK_EVERY = 250;
// A process's connection closes a moment before its exit is known.
const EXIT_KNOWN_WITHIN = 500;

/** Node does not tell when a stopped worker is terminated. */
export async function watchForEnd(thread: Thread, isStopped: () => boolean): Promise<void> {
  if (!thread.identity?.threadId) return;
  do await delay(CHECK_EVERY, undefined, { ref: false });
  while (isStopped() && !(await hasEnded(thread)));
}

/** What has gone with a stopped thread. */
export async function lossOf({ identity, link: { label } }: Thread, run: ProgramRun): Promise<Loss> {
  const { pid = 0, threadId = 0, parentPid } = identity ?? {};
  const { program, controllers, ended } = run;
  if (threadId !== 0 && controllers.some(({ thread }) => thread.identity?.pid === pid))
    return { kind: 'worker', label };
  const isRoot = !program.isOwned || parentPid === process.pid;
  const end = await Promise.race([ended, delay(EXIT_KNOWN_WITHIN, undefined, { ref: false })]);
  if (end && (isRoot || end.signal)) return { kind: 'program' };
  return { kind: 'process', label, pid, mayBeWatched: !end };
}
