// From Node 24 on, V8 keeps a callback's baseline code for the next closure, also when it has just discarded that code
// for a breakpoint's sake. If no closure was alive at that moment, the callback then misses breakpoints and steps.
import { AGENT } from '../../protocol';
import type { Thread } from './thread';

/** Turns the baseline compiler off, and rids the thread of its code. Call this before relying on code that has run. */
export async function dropBaselineCode({ agent, connection, identity }: Thread): Promise<void> {
  if ((identity?.nodeMajor ?? 0) < 24) return;
  const [, { result }] = await Promise.all([
    agent.call('agent.stopBaselineCompiler'),
    connection.send('Runtime.evaluate', { expression: `${AGENT}.__lookupSetter__`, silent: true, disableBreaks: true }),
  ]);
  // A breakpoint on any built-in function discards all of it, and a collection then clears what was kept.
  const request = { objectId: result.objectId ?? '', condition: 'false' };
  const { breakpointId } = await connection.send('Debugger.setBreakpointOnFunctionCall', request);
  await Promise.all([
    connection.send('Debugger.removeBreakpoint', { breakpointId }),
    agent.call('agent.collectGarbage'),
  ]);
}
