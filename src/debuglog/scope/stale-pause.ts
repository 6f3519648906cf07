// A pause that only this thread attends leaves Node noting that it waits for a resume. That does nothing until
// `inspector.open` waits for a client: then the wait never ends. Only a resume from another thread clears the note.
import { syncBuiltinESMExports } from 'node:module';
import { bundlePath } from '../../support/bundles';

const PATIENCE_MS = 10_000;

let isStale = false;

/** Call after such a pause. The next `inspector.open` then clears up first. */
export function noteUnattendedPause(): void {
  if (isStale || !process.getBuiltinModule('node:worker_threads').isMainThread) return;
  isStale = true;
  const inspector = process.getBuiltinModule('node:inspector');
  const { open } = inspector;
  inspector.open = (...args) => {
    if (isStale) pauseAndBeResumed();
    isStale = false;
    inspector.open = open;
    syncBuiltinESMExports();
    return open(...args);
  };
  syncBuiltinESMExports();
}

function pauseAndBeResumed(): void {
  const stage = new Int32Array(new SharedArrayBuffer(4));
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  new Worker(bundlePath('debuglog-resumer'), { workerData: stage, execArgv: [], env: {} }).unref();
  if (Atomics.wait(stage, 0, 0, PATIENCE_MS) === 'timed-out') return;
  // eslint-disable-next-line no-debugger -- this is the pause
  debugger;
  Atomics.wait(stage, 0, 1, PATIENCE_MS);
}

/** The worker's side. `stage` becomes 1 when it is ready for the pause, and 2 when it has gone. */
export function resumeOnce(stage: Int32Array): void {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  // Never cleared: Node aborts if this thread ends while the main one is taking the session down.
  setTimeout(() => session.disconnect(), PATIENCE_MS);
  const advance = (): void => {
    Atomics.add(stage, 0, 1);
    Atomics.notify(stage, 0);
  };
  session.connectToMainThread();
  session.once('Debugger.paused', () => session.post('Debugger.resume'));
  session.once('Debugger.resumed', () => {
    session.disconnect();
    advance();
  });
  session.post('Debugger.enable', advance);
}
