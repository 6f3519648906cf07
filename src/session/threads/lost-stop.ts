// A thread can end while it is stopped: its process is killed, or its parent terminates it.
import { setTimeout as delay } from 'node:timers/promises';
import { ProtocolError, unlessClosed } from '../../inspector/connection';
import type { Execution } from './program-run';
import type { Thread } from '../v8/thread';

const CHECK_EVERY = 250;
// A process's connection closes a moment before its exit is known.
const EXIT_KNOWN_WITHIN = 500;

export type Loss =
  | { kind: 'program' }
  | { kind: 'worker'; label: string }
  | { kind: 'process'; label: string; pid: number; mayBeWatched: boolean };

/**
 * A worker that was terminated during a pause stays in it, and answers, but can run nothing. Closing its connection
 * lets it end, which its parent may be waiting for.
 */
export async function hasEnded(thread: Thread): Promise<boolean> {
  const { connection, identity, agent } = thread;
  if (connection.isClosed || !identity?.threadId || !thread.isHalted) return connection.isClosed;
  const outcomes = await agent.call('evaluator.evaluate', [], 'line').catch((error: unknown) => {
    if (!(error instanceof ProtocolError)) unlessClosed(error);
  });
  if (outcomes === undefined) connection.close();
  return connection.isClosed;
}

/** Node does not tell when a stopped worker is terminated. */
export async function watchForEnd(thread: Thread, isStopped: () => boolean): Promise<void> {
  if (!thread.identity?.threadId) return;
  do await delay(CHECK_EVERY, undefined, { ref: false });
  while (isStopped() && !(await hasEnded(thread)));
}

/** What has gone with a stopped thread. */
export async function lossOf({ identity, link: { label } }: Thread, execution: Execution): Promise<Loss> {
  const { pid = 0, threadId = 0, parentPid } = identity ?? {};
  const { program, debuggees, ended } = execution;
  if (threadId !== 0 && debuggees.some(({ thread }) => thread.identity?.pid === pid)) return { kind: 'worker', label };
  const isRoot = !program.isOwned || parentPid === process.pid;
  const end = await Promise.race([ended, delay(EXIT_KNOWN_WITHIN, undefined, { ref: false })]);
  if (end && (isRoot || end.signal)) return { kind: 'program' };
  return { kind: 'process', label, pid, mayBeWatched: !end };
}
