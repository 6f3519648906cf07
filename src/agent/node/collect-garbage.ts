import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { lazy } from '../../support/lazy';

const collector = lazy((): (() => void) => {
  const { gc } = globalThis; // The realm has its own, under --expose-gc.
  if (gc) return () => void gc();
  setFlagsFromString('--expose-gc');
  try {
    return runInNewContext('gc', undefined, '') as () => void;
  } finally {
    setFlagsFromString('--no-expose-gc');
  }
});

/** A full collection, at once. The protocol's own waits for the event loop, which a paused thread never reaches. */
export function collectGarbage(): void {
  collector()();
}
