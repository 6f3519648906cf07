// Under a debugger, the newest compiler of Node 22 makes tight loops that nothing can interrupt. V8 aborts if it is
// turned off while it works in the background, so that is done before any other thread starts, and not with the other flags.
import { type Runtime, Session } from 'node:inspector';
import { setFlagsFromString } from 'node:v8';
import { isMainThread } from 'node:worker_threads';

const FLAG = '--no-turboshaft';

let isDue = isMainThread && process.versions.node.startsWith('22.');

export function keepLoopsInterruptible(when: 'at-start' | 'while-running'): void {
  if (!isDue) return;
  isDue = false;
  if (when === 'at-start') return setFlagsFromString(FLAG);
  const session = new Session();
  session.connect();
  session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
  session.post('Runtime.evaluate', { expression: '() => 0', disableBreaks: true }, (_error, reply) => {
    const { objectId } = (reply as Runtime.EvaluateReturnType).result;
    // V8 waits for its background work before it sets a breakpoint.
    session.post('Debugger.setBreakpointOnFunctionCall', { objectId }, () => setFlagsFromString(FLAG));
  });
  session.disconnect();
}
