// A process has one debugger, in a side thread of its main thread.
import { type Runtime, Session } from 'node:inspector';
import { isMainThread } from 'node:worker_threads';
import { stopFollowing } from '../agent/following';
import { greetingOfProcess, type RelayTask } from '../agent/greeting';
import { adoptThread, currentAgent } from '../agent/install';
import { blockUntil, SideThread } from '../agent/side-thread';
import { waitingSocket } from '../launch/private-folder';
import { bundlePath } from '../support/bundles';
import type { HostTask } from './host';
import type { Seat } from './seat';

// The main thread may be inside a blocking call that waits for this very worker.
const WORKER_PATIENCE = 30_000;

let side: SideThread | undefined;
let hasSummoned = false;

/** Starts the debugger, and blocks until `isReady` or until that has failed. One that has left is not called again. */
export function summon(seat: Seat, isReady: () => boolean): void {
  if (hasSummoned) return;
  hasSummoned = true;
  if (!isMainThread) return summonThroughMain(seat, isReady);
  if (startSideThread(seat)) blockUntil(() => isReady() || side?.hasEnded === true);
}

/** Runs in the main thread. Returns whether a debugger is there, or on its way. */
export function startSideThread(seat: Seat): boolean {
  if (currentAgent()?.messenger.isOpen) return true;
  side ??= sideThreadFor(seat);
  return !side.hasEnded;
}

/** The side thread's debugger calls this in the main thread. */
export function adopt(): boolean {
  return adoptThread(() => side?.letGo());
}

function sideThreadFor(seat: Seat): SideThread {
  const greeting = greetingOfProcess(codeToCall('adopt'));
  if (seat.kind !== 'launcher' && seat.kind !== 'wait')
    return new SideThread('host', { seat, greeting } satisfies HostTask);
  stopFollowing(process.env);
  const socket = seat.kind === 'wait' ? waitingSocket(process.pid) : seat.socket;
  return new SideThread('relay', { socket, listens: seat.kind === 'wait', greeting } satisfies RelayTask);
}

function summonThroughMain(seat: Seat, isReady: () => boolean): void {
  const session = new Session();
  const deadline = seat.kind === 'wait' ? Infinity : performance.now() + WORKER_PATIENCE;
  let isComing: boolean | undefined;
  session.connectToMainThread();
  const request = { expression: codeToCall('startSideThread', seat), silent: true, disableBreaks: true };
  session.post(
    'Runtime.evaluate',
    request,
    (_error, reply) => (isComing = (reply as Runtime.EvaluateReturnType | undefined)?.result.value === true),
  );
  blockUntil(() => isComing !== undefined || performance.now() > deadline);
  session.disconnect();
  if (isComing) blockUntil(() => isReady() || performance.now() > deadline);
  if (!isReady() && isComing !== false) throw new Error('the main thread does not answer');
}

function codeToCall(name: 'adopt' | 'startSideThread', seat?: Seat): string {
  const path = JSON.stringify(bundlePath('embed'));
  return `process.getBuiltinModule('node:module').createRequire(${path})(${path}).${name}(${JSON.stringify(seat) ?? ''})`;
}
