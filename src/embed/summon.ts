// A process has one debugger, in a side thread of its main thread.
import { BroadcastChannel, isMainThread, type MessagePort, receiveMessageOnPort, threadId } from 'node:worker_threads';
import {
  adoptThread,
  blockUntil,
  currentAgent,
  greetingOfProcess,
  type RelayTask,
  SideThread,
  startSideThread,
  stopFollowing,
} from '../agent';
import { realmEntryCode, TRUE_PROCESS } from '../realm';
import { bundlePath } from '../support/bundles';
import { openInspector } from '../support/inspector-session';
import { waitingSocket } from '../support/platform/private-folder';
import { ownData, REALM } from '../support/program-realm';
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
  const started = (side ??= sideThreadFor(seat));
  if (seat.kind !== 'wait') prepareScripts();
  blockUntil(() => isReady() || started.hasEnded);
}

/** V8 goes through all the code for the first debugger that is turned on. This thread has time while the other starts. */
function prepareScripts(): void {
  const session = openInspector();
  session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
  session.disconnect();
}

/** A worker calls this in the main thread, and is sent the flag that tells when the debugger has left. */
export function summonFor(workerId: number, seat: Seat): void {
  const ended = currentAgent()?.messenger.isOpen ? new Int32Array(1) : (side ??= sideThreadFor(ownData(seat))).ended;
  const channel = new BroadcastChannel(`tsbug ${workerId}`);
  channel.postMessage(ended);
  channel.close();
}

/** The side thread's debugger calls this in the main thread. */
export function adopt(): boolean {
  return adoptThread(() => side?.letGo());
}

function sideThreadFor(seat: Seat): SideThread {
  const greeting = greetingOfProcess(`${REALM}.load(${JSON.stringify(bundlePath('embed'))}).adopt()`);
  if (seat.kind !== 'launcher' && seat.kind !== 'wait')
    return new SideThread(startSideThread('host', { seat, greeting } satisfies HostTask));
  stopFollowing(process.env);
  const socket = seat.kind === 'wait' ? waitingSocket(process.pid) : seat.socket;
  return new SideThread(
    startSideThread('relay', { socket, listens: seat.kind === 'wait', greeting } satisfies RelayTask),
  );
}

function summonThroughMain(seat: Seat, isReady: () => boolean): void {
  const deadline = seat.kind === 'wait' ? Infinity : performance.now() + WORKER_PATIENCE;
  // A session's replies come as microtasks, which a blocked thread does not run.
  const channel = new BroadcastChannel(`tsbug ${threadId}`);
  const session = openInspector('main');
  session.post('Runtime.evaluate', {
    expression: codeToSummonFor(seat),
    silent: true,
    disableBreaks: true,
  });
  session.disconnect();
  let ended: Int32Array | undefined;
  const isSettled = (): boolean => {
    ended ??= receiveMessageOnPort(channel as unknown as MessagePort)?.message as Int32Array | undefined;
    return ended !== undefined && (isReady() || Atomics.load(ended, 0) !== 0);
  };
  blockUntil(() => isSettled() || performance.now() > deadline);
  const hasAnswered = isSettled();
  channel.close();
  if (!hasAnswered) throw new Error('the main thread does not answer');
}

/** The main thread may have nothing of tsbug's yet. */
function codeToSummonFor(seat: Seat): string {
  const embed = `${realmEntryCode()}(${TRUE_PROCESS}).load(${JSON.stringify(bundlePath('embed'))})`;
  return `${embed}.summonFor(${threadId}, ${JSON.stringify(seat)})`;
}
