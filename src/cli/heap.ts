// V8 sizes its heap for a server: in a long session the young generation grows to 32 MB, and the old one to four times
// what is in use. Nothing here reaches the program, which is another process.
import { runInNewContext } from 'node:vm';
import { lazy } from '../support/lazy';

/** Each with V8's own setting. */
const FLAGS = [
  ['--semi-space-growth-factor=1', '--semi-space-growth-factor=2'],
  ['--heap-growing-percent=20', '--heap-growing-percent=0'],
  ['--expose-gc', '--no-expose-gc'],
] as const;
const CHECK_EVERY_MS = 30;
const LARGE_HEAP = 30e6;
const MOST_NEW_BULK = 8e6;

export interface HeapKeeper {
  afterLaunch: () => void;
  /** Call this before any compiled code is saved. */
  stop: () => void;
}

/** While a flag differs, V8 refuses all cached code. So this waits until the launch is over or the heap is large. */
export function keepHeapSmall(): HeapKeeper {
  let isLaunched = false;
  let undo: (() => void) | undefined;
  const timer = setInterval(() => {
    const { heapUsed, external } = process.memoryUsage();
    if (!isLaunched && heapUsed + external < LARGE_HEAP) return;
    clearInterval(timer);
    undo = restrain();
  }, CHECK_EVERY_MS).unref();
  return {
    afterLaunch: () => void (isLaunched = true),
    stop() {
      clearInterval(timer);
      undo?.();
    },
  };
}

function restrain(): () => void {
  const { getHeapSpaceStatistics, setFlagsFromString } = process.getBuiltinModule('node:v8');
  const { PerformanceObserver } = process.getBuiltinModule('node:perf_hooks');
  for (const [flag] of FLAGS) setFlagsFromString(flag);
  // A bundle's text, or a pause in a deep stack, leaves buffers and strings behind that only a full collection frees.
  const bulk = (): number =>
    getHeapSpaceStatistics()
      .filter((space) => space.space_name.includes('large_object'))
      .reduce((sum, space) => sum + space.space_used_size, process.memoryUsage().arrayBuffers);
  const collect = lazy(() => runInNewContext('gc') as () => void);
  let least = bulk();
  const observer = new PerformanceObserver(() => {
    const now = bulk();
    if (now < least) least = now;
    if (now < least + MOST_NEW_BULK) return;
    collect()();
    least = bulk();
  });
  observer.observe({ entryTypes: ['gc'] });
  return () => {
    observer.disconnect();
    for (const [, original] of FLAGS) setFlagsFromString(original);
  };
}
