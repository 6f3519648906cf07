// A bare context has only the language's globals. These are the ones of Node's that the realm gets besides.
import type { Internals } from './internals';
import type { NodeModules } from './node-modules';
import { viewOf } from './view';

type Callback = (...args: unknown[]) => void;

interface TimerInternals {
  Timeout: new (...args: [Callback, number, unknown[], repeats: boolean, isRefed: boolean]) => { _idleTimeout: number };
  Immediate: new (callback: Callback, args: unknown[]) => object;
  insert: (timer: object, milliseconds: number) => void;
}

const LIVE = ['ppid', 'title', 'debugPort', 'connected', 'channel', 'mainModule', 'domain', '_events', '_eventsCount'];

export function processView(node: NodeJS.Process, modules: NodeModules, internals?: Internals): NodeJS.Process {
  const getBuiltinModule = (name: string): unknown => modules.get(name);
  const listenerCount = (event: string): number =>
    process.getBuiltinModule('node:events').prototype.listenerCount.call(node, event);
  const overrides = { getBuiltinModule, listenerCount, ...(internals && trueMethods(internals)) };
  return viewOf(node, { overrides, live: LIVE, isInstance: true });
}

/** What tests stub most, which they may have done before tsbug came. */
function trueMethods({ requireBuiltin, internalBinding }: Internals): object {
  const { cwd, uptime, reallyExit } = internalBinding<Record<string, Callback>>('process_methods');
  const clocks = requireBuiltin<Record<'hrtime' | 'hrtimeBigInt', Callback>>('internal/process/per_thread');
  const hrtime = Object.assign((since?: unknown) => clocks.hrtime(since), { bigint: clocks.hrtimeBigInt });
  const { hasUncaughtExceptionCaptureCallback } =
    requireBuiltin<Record<string, Callback>>('internal/process/execution');
  return { cwd, uptime, reallyExit, hrtime, hasUncaughtExceptionCaptureCallback };
}

export function defineGlobals(process: NodeJS.Process, internals?: Internals): void {
  const { setTimeout, setInterval, setImmediate, clearTimeout, clearInterval, clearImmediate } =
    process.getBuiltinModule('node:timers');
  Object.assign(
    globalThis,
    { setTimeout, setInterval, setImmediate, clearTimeout, clearInterval, clearImmediate },
    internals && trueTimers(internals),
    {
      process,
      Buffer: process.getBuiltinModule('node:buffer').Buffer,
      URL: process.getBuiltinModule('node:url').URL,
      TextDecoder: process.getBuiltinModule('node:util').TextDecoder,
    },
  );
  // Node loads a dozen modules for it.
  let performance: object | undefined;
  const get = (): object => {
    const overrides = internals && { now: internals.requireBuiltin<{ now: unknown }>('internal/perf/utils').now };
    return viewOf(process.getBuiltinModule('node:perf_hooks').performance, { overrides, isInstance: true });
  };
  Object.defineProperty(globalThis, 'performance', { get: () => (performance ??= get()) });
}

/** Fake timers replace the exports of `node:timers` too. */
function trueTimers({ requireBuiltin }: Internals): object {
  const { Timeout, Immediate, insert } = requireBuiltin<TimerInternals>('internal/timers');
  const starter =
    (repeats: boolean) =>
    (callback: Callback, milliseconds: number, ...args: unknown[]): object => {
      const timer = new Timeout(callback, milliseconds, args, repeats, true);
      insert(timer, timer._idleTimeout);
      return timer;
    };
  const clear = (timer?: NodeJS.Timeout): void => void timer?.close();
  return {
    setTimeout: starter(false),
    setInterval: starter(true),
    setImmediate: (callback: Callback, ...args: unknown[]) => new Immediate(callback, args),
    clearTimeout: clear,
    clearInterval: clear,
  };
}
