// What each AsyncLocalStorage held at one moment. `AsyncLocalStorage.snapshot` would show in the program's async hooks.
import { lazy } from '../../support/lazy';
import { nodeInternal } from '../node/node-internals';

/** Runs `work` with the stores of that moment. */
export type InStores = <Result>(work: () => Result) => Result;

interface ContextFrames {
  enabled: boolean;
  current(): unknown;
  set(frame: unknown): void;
}

interface Hooks {
  initHooksExist(): boolean;
  executionAsyncResource(): Record<symbol, unknown>;
}

/** From Node 24 on, V8 carries all stores in one frame. */
const contextFrames = lazy(() => {
  const frames = parseInt(process.versions.node) < 23 ? undefined : nodeInternal<ContextFrames>('internal/async_context_frame');
  return frames?.enabled ? frames : undefined;
});

export function currentStores(): InStores {
  const frames = contextFrames();
  if (frames) {
    const frame = frames.current();
    return (work) => withValue(() => frames.current(), (value) => frames.set(value), frame, work);
  }
  const stores = storesOnResource();
  return (work) => withValue(storesOnResource, putOnResource, stores, work);
}

function withValue<Value, Result>(get: () => Value, set: (value: Value) => void, value: Value, work: () => Result): Result {
  const present = get();
  set(value);
  try {
    return work();
  } finally {
    set(present);
  }
}

/** Before that, each store is a property of the resource whose callback runs. */
function storesOnResource(): Map<symbol, unknown> {
  const resource = runningResource() ?? {};
  const keys = Object.getOwnPropertySymbols(resource).filter(({ description }) => description === 'kResourceStore');
  return new Map(keys.map((key) => [key, resource[key]]));
}

function putOnResource(stores: Map<symbol, unknown>): void {
  const resource = runningResource() ?? {};
  for (const key of storesOnResource().keys()) Reflect.deleteProperty(resource, key);
  for (const [key, store] of stores) Reflect.set(resource, key, store);
}

function runningResource(): Record<symbol, unknown> | undefined {
  const hooks = nodeInternal<Hooks>('internal/async_hooks');
  return hooks.initHooksExist() ? hooks.executionAsyncResource() : undefined;
}
