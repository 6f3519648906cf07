// V8 instruments each function in a span whose break locations it lists, and never optimises an instrumented function.
// It undoes that only as the function's last breakpoint is removed. So each one gets a breakpoint for a moment.
import { bodiesIn, type Body, type CompiledScript, isFunction, isPlainlyOwn } from '../../sources';
import type { Frame } from './frame';
import type { Script } from './script';
import type { Thread } from './thread';

// In a large bundle each one takes milliseconds.
const MOST_FUNCTIONS = 50;

/** Call this before a paused thread runs on. The function that it is paused in is the anchor's to release. */
export async function restoreFullSpeed(thread: Thread, top: Frame): Promise<void> {
  if (top.script?.code) await top.load();
  await Promise.all([...thread.scripts.values()].flatMap((script) => releaseListed(thread, script, top.body)));
}

/** For a script that is held before it runs. The other scripts are left alone, as that would end a step in them. */
export async function startAtFullSpeed(thread: Thread, script: Script): Promise<void> {
  await Promise.all(releaseListed(thread, script));
}

function releaseListed(thread: Thread, script: Script, paused?: Body): Promise<void>[] {
  const { code } = script;
  if (!code) return [];
  const bodies = new Set(script.takeListedSpans().flatMap((span) => bodiesIn(code, span)));
  if (paused) bodies.delete(paused);
  return [...bodies].slice(-MOST_FUNCTIONS).map((body) => release(thread, script, code, body));
}

async function release(thread: Thread, script: Script, code: CompiledScript, body: Body): Promise<void> {
  const start = ownOffsetIn(body);
  if (start === undefined) return;
  const locations = await script.breakLocationsOfFunction({ start, end: body.node.end + 1 });
  const location = locations.find((candidate) => isPlainlyOwn(body, candidate));
  if (!location) return;
  const breakpointId = await script.breakBesideProbes(code, location.offset);
  if (breakpointId !== undefined) await thread.connection.send('Debugger.removeBreakpoint', { breakpointId });
}

/** An offset by which V8 finds the function. A top level runs once, so its speed matters only if it has a loop. */
function ownOffsetIn({ node, hasLoop }: Body): number | undefined {
  if (isFunction(node)) return node.body ? node.body.start - Number(node.expression) : undefined;
  const statements = node.type === 'Program' && hasLoop ? node.body : [];
  const statement = statements.find(({ type }) => !type.endsWith('Declaration'));
  return statement && statement.start + 1;
}
