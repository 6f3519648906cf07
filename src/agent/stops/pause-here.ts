import { runInThisContext } from 'node:vm';
import { REQUEST_SCRIPT } from '../../protocol';
import { lazy } from '../../support/lazy';

// V8 ignores a `debugger` statement in code that it passes over, as it does the agent's.
const pauser = lazy(() => runInThisContext('() => { debugger; }', REQUEST_SCRIPT) as () => void);

/** Has V8 pause. The debugger knows the place, and asks the agent why. */
export function pauseHere(): void {
  pauser()();
}
