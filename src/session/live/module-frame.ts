// A module's top level has no frame once it has run. Its variables live on in the scope of its functions.
import { bodyAt, type CompiledScript, scopesOf } from '../../sources';
import type { SkipRules } from '../model/skip-rules';
import { callCode } from '../v8/agent-handle';
import { describeClosure, functionsWrittenIn, objectIdOf } from '../v8/closure';
import { Frame } from '../v8/frame';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';

/** A frame for the top level of a file that has loaded. Undefined if none of its functions is alive. */
export async function moduleFrame(thread: Thread, path: string): Promise<Frame | undefined> {
  const script = [...thread.scripts.values()].findLast(({ paths }) => paths.includes(path));
  const code = await script?.load();
  const offset = code && topLevelOffset(code, path);
  if (!script || !code || offset === undefined) return undefined;
  for await (const objectId of closuresOf(thread, script, code)) {
    const { start, scopes } = await describeClosure(thread, objectId);
    if (start?.scriptId !== script.id || !seesAll(code, script.offsetOf(code, start), offset)) continue;
    const scopeChain = scopes.map(() => ({ type: 'outer' }));
    const call = { functionName: '', location: script.locationOf(code, offset), scopeChain };
    const frame = new Frame(thread, call, { kind: 'closure', objectId });
    await frame.load();
    return frame;
  }
  return undefined;
}

/** That of the file which the user named, or else of the first file of the user's that the thread has loaded. */
export async function entryFrame(
  thread: Thread,
  named: string | undefined,
  skip: SkipRules,
): Promise<Frame | undefined> {
  const own = [...thread.scripts.values()].filter(({ path }) => !skip.isSkipped(path)).sort((a, b) => +a.id - +b.id);
  const code = await (own.find(({ path }) => path === named) ?? own[0])?.load();
  // A bundle ends with its entry.
  const path = code?.pathsByLastCode().find((each) => !skip.isSkipped(each));
  return path === undefined ? undefined : moduleFrame(thread, path);
}

/** In the file's last statement that has code. */
function topLevelOffset(code: CompiledScript, path: string): number | undefined {
  const file = code.file(path);
  for (const statement of file?.syntax().program.body.toReversed() ?? []) {
    const [first] = file ? code.mappingsIn(file, statement) : [];
    if (first && !/^(For|Import|TS|ExportAll)/.test(statement.type) && first.original === statement.start)
      return code.codeFrom(first.generated);
  }
  const [first] = file ? code.mappingsIn(file, { start: 0, end: file.text.length }) : [];
  return first && code.codeFrom(first.generated);
}

/** Whether the function at `start` has the variables that are in scope at `offset`, with none of them hidden. */
function seesAll(code: CompiledScript, start: number, offset: number): boolean {
  const { top } = scopesOf(code.syntax().program);
  const wanted = top.innermostAt(offset);
  const chain = top.innermostAt(bodyAt(code, start, start).node.start).chain();
  const between = chain.slice(0, chain.indexOf(wanted));
  return (
    chain.includes(wanted) &&
    between.every(({ bindings }) => [...bindings.keys()].every((name) => !wanted.lookup(name)))
  );
}

/** Functions that may be the script's. A search of the heap takes a while, so it comes last. */
async function* closuresOf(thread: Thread, { contextId }: Script, { text }: CompiledScript): AsyncGenerator<string> {
  const ofEntry = await objectIdOf(thread, contextId, callCode('modules.closureOfEntry'));
  if (ofEntry !== undefined) yield ofEntry;
  yield* functionsWrittenIn(thread, contextId, text);
}
