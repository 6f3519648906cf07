// Code from `eval`, `new Function` or `vm` that has no name is passed over, as are the debugger's own evaluations. With
// a `debugger` statement it becomes a file of the user's, from its first pause on.
import type { Protocol } from 'devtools-protocol';
import { remember } from '../../support/lazy';
import { isNameless } from '../../support/machinery';
import { Script, type ScriptHost, unlessCollected } from './script';

const searched = new WeakMap<ScriptHost, Set<string>>();

export async function adoptEvaluated(
  host: ScriptHost,
  scripts: Map<string, Script>,
  { callFrames: [top] }: Protocol.Debugger.PausedEvent,
): Promise<void> {
  if (!top) return;
  const { scriptId } = top.location;
  const known = scripts.get(scriptId);
  if (known && !isNameless(known.path)) return;
  const seen = remember(searched, host, () => new Set<string>());
  if (seen.has(scriptId)) return;
  seen.add(scriptId);
  const fetched = await host.connection.send('Debugger.getScriptSource', { scriptId }).catch(unlessCollected);
  if (!fetched || !/\bdebugger\b/.test(fetched.scriptSource)) return;
  const facts = {
    scriptId,
    url: known?.url ?? '',
    length: fetched.scriptSource.length,
    executionContextId: known?.contextId ?? contextOf(top),
    startLine: known?.start.lineNumber ?? 0,
    startColumn: known?.start.columnNumber ?? 0,
  };
  scripts.set(scriptId, new Script(host, facts, undefined, true));
}

/** V8 names an object by its isolate, its context and a number. */
function contextOf({ scopeChain }: Protocol.Debugger.CallFrame): number {
  return Number(scopeChain.at(-1)?.object.objectId?.split('.')[1] ?? 0);
}
