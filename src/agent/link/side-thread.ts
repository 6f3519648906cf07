import { Worker, type WorkerOptions } from 'node:worker_threads';
import { SIDE_THREAD } from '../../protocol';
import { bundlePath, resolverFlags } from '../../support/bundles';
import { messageOf } from '../../support/errors';
import { withoutStubs } from '../../support/program-realm';
import { writeAll } from '../../support/write-all';

/** What a side thread gets as its `workerData`. It sets `ended[0]` once its session with the main thread is over. */
export type SideData<Task> = Task & { ended: Int32Array };

const LET_GO_WITHIN = 2000;

/** Starts a worker of tsbug's own, which reaches the inspector of the main thread with no port. Gives its `ended`. */
export function startSideThread(bundle: string, task: object): Int32Array {
  const ended = new Int32Array(new SharedArrayBuffer(4));
  const options: WorkerOptions = {
    name: SIDE_THREAD,
    workerData: { ...task, ended },
    // None of the program's loaders or preloads, and no pipes to its streams.
    execArgv: resolverFlags(),
    env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
    stdout: true,
    stderr: true,
    trackUnmanagedFds: false,
  };
  const report = (error: Error): void => writeAll(2, `*** The debugger has failed: ${messageOf(error)}\n`);
  withoutStubs(() =>
    unannounced(() => new Worker(bundlePath(bundle), options))
      .on('error', report)
      .unref(),
  );
  return ended;
}

/** A side thread as the main thread sees it. */
export class SideThread {
  constructor(readonly ended: Int32Array) {}

  get hasEnded(): boolean {
    return Atomics.load(this.ended, 0) !== 0;
  }

  /** Waits for the session to end, which it does when it sees the agent leave. Node would say that it waits for it. */
  readonly letGo = (): void => {
    Atomics.wait(this.ended, 0, 0, LET_GO_WITHIN);
    // The session ends in an interrupt, which V8 serves on entry to the next function.
    (() => undefined)();
  };
}

/** Node tells `process` of a new worker in the next tick. The program would see the event, and the tick in its stacks. */
function unannounced(start: () => Worker): Worker {
  const nextTick = Object.getOwnPropertyDescriptor(process, 'nextTick');
  Reflect.defineProperty(process, 'nextTick', { value: () => undefined, configurable: true });
  try {
    return start();
  } finally {
    if (nextTick) Reflect.defineProperty(process, 'nextTick', nextTick);
    else Reflect.deleteProperty(process, 'nextTick');
  }
}

/** Blocks the thread until `isDone`. It serves the inspector meanwhile. */
export function blockUntil(isDone: () => boolean): void {
  const nap = new Int32Array(new SharedArrayBuffer(4));
  for (let naps = 0; !isDone(); naps++) Atomics.wait(nap, 0, 0, naps < 2000 ? 0.5 : 20);
}
