import inspector from 'node:inspector';
import { isMainThread } from 'node:worker_threads';

export interface ProcessListener {
  /** The event loop has run dry. True if the program is not to hear of that. */
  drained?(): boolean;
  /** Sees each event of `process` after the program's listeners have. */
  emitted(event: unknown, args: unknown[], wasHandled: boolean): void;
  /** The `exit` listeners have run, and the thread is about to end. */
  exiting(): void;
}

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Listeners would be visible to the program, would change what Node does by default, and could not come last. */
export function hookProcess(listener: ProcessListener): void {
  wrap('emit', (original) => {
    return function emit(this: unknown, event: unknown, ...args: unknown[]) {
      if (event === 'beforeExit' && listener.drained?.()) return false;
      try {
        const wasHandled = Reflect.apply(original, this, [event, ...args]);
        listener.emitted(event, args, wasHandled === true);
        return wasHandled;
      } finally {
        // The program may emit the event by itself, and go on.
        if (event === 'exit' && (process as { _exiting?: boolean })._exiting) listener.exiting();
      }
    };
  });
}

/** Node prints a line and waits if a debugger is still connected at the end. This runs `letGo` on the other ways out. */
export function hookAbruptExits(letGo: (status?: number) => void): void {
  if (!isMainThread) return;
  wrap('reallyExit', (original) => {
    return function reallyExit(this: unknown, ...args: unknown[]) {
      letGo(Number(args[0] ?? 0));
      return Reflect.apply(original, this, args);
    };
  });
  wrap('_kill', (original) => {
    return function kill(this: unknown, pid: unknown, signal: unknown) {
      if ([0, -1, process.pid, -process.pid].includes(Number(pid)) && isUnhandled(Number(signal))) letGo();
      return Reflect.apply(original, this, [pid, signal]);
    };
  });
}

export interface LastResortListener {
  wantsError(): boolean;
  failed(error: unknown): void;
  exiting(status: number): void;
}

const HANDLER_FAILURE = 7;

/** If a handler for uncaught errors throws, Node ends the process from outside JavaScript, with no `exit` event. */
export function hookLastResort(listener: LastResortListener): void {
  if (!isMainThread) return;
  wrap('_fatalException', (original) => {
    function withErrorSeen(this: unknown, ...args: unknown[]): unknown {
      try {
        return Reflect.apply(original, this, args);
      } catch (error) {
        listener.failed(error);
        throw error;
      }
    }
    return function fatalException(this: unknown, ...args: unknown[]) {
      let hasFailed = true;
      try {
        // Node's own report would show the line that throws the error on.
        const wasHandled = Reflect.apply(listener.wantsError() ? withErrorSeen : original, this, args);
        hasFailed = false;
        return wasHandled;
      } finally {
        if (hasFailed) listener.exiting(HANDLER_FAILURE);
      }
    };
  });
}

/**
 * Keeps Ctrl-C from the listeners that the program adds from now on, for as long as `isTrapped`. `onRemoval` is called
 * when one of them has gone, as Node then stops catching the signal if that was the last.
 */
export function trapInterrupts(isTrapped: () => boolean, onRemoval?: () => void): void {
  wrap('emit', (original) => {
    return function emit(this: unknown, ...args: unknown[]) {
      // Only Node's own emit passes the signal's number.
      if (args[0] === 'SIGINT' && typeof args[2] === 'number' && isTrapped()) return true;
      const wasHeard = Reflect.apply(original, this, args);
      if (args[0] === 'removeListener' && args[1] === 'SIGINT') onRemoval?.();
      return wasHeard;
    };
  });
}

export function closeInspector(): void {
  if (!isMainThread || inspector.url() === undefined) return;
  inspector.close();
  // The session ends in an interrupt, which V8 serves on entry to the next function.
  (() => undefined)();
}

export function exitWithoutReport(status = Number(process.exitCode ?? 1)): void {
  (process as unknown as { reallyExit(status: number): void }).reallyExit(status);
}

function isUnhandled(signal: number): boolean {
  const { signals } = process.getBuiltinModule('node:os').constants;
  return (
    signal > 0 &&
    !Object.entries(signals).some(([name, number]) => number === signal && process.listenerCount(name) > 0)
  );
}

function wrap(name: string, replace: (original: Method) => Method): void {
  const own = Object.getOwnPropertyDescriptor(process, name);
  // An inherited method is looked up at each call, as the `domain` module replaces it later.
  const original: Method = own
    ? (own.value as Method)
    : function (...args) {
        return Reflect.apply(Reflect.get(Object.getPrototypeOf(process) as object, name) as Method, this, args);
      };
  const enumerable = own?.enumerable ?? false;
  Object.defineProperty(process, name, { value: replace(original), writable: true, configurable: true, enumerable });
}
