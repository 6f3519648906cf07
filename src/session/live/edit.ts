// What an edit on disk means for one script.
import type { Problem } from '../../protocol';
import {
  type CompiledScript,
  contains,
  type FunctionNode,
  isFunction,
  namesAt,
  offsetAfter,
  pathTo,
  placeBefore,
  type Span,
} from '../../sources';
import { type Change, patch } from '../../transform';
import type { Script } from '../v8/script';
import { modifiedAt } from '../v8/files/source-on-disk';
import type { Thread } from '../v8/thread';
import { recompile } from './recompile';

export interface Edit {
  /** The file that the user has edited. */
  path: string;
  old: Script;
  /** Stands for the script once V8 has taken its text. */
  next: Script;
  /** The texts to give V8, one after the other. */
  steps: string[];
  mapUrl?: string;
  changes: (Change & { name: string; canSuspend: boolean })[];
}

/** A problem if V8 could not run the edit, or would only seem to. */
export async function editOf(thread: Thread, old: Script, path: string): Promise<Edit | Problem> {
  if (thread.files || !old.isOfNodesLoader)
    return { code: 'not-reloadable', path, cause: thread.files ? 'remote' : 'tool' };
  if (old.path !== path && (modifiedAt(path) ?? 0) > (modifiedAt(old.path) ?? Infinity))
    return { code: 'stale-build', path, builtPath: old.path };
  const [running, compiled] = await Promise.all([old.load(), recompile(thread, old)]);
  if ('error' in compiled) return { code: 'not-compiled', path, message: compiled.error };
  const format = old.isModule ? 'module' : 'commonjs';
  const transformed = thread.link.isWaiting
    ? await thread.agent.callIn(thread.mainContextId, 'loads.apply', compiled.text, old.url, format)
    : compiled.text;
  const patched = patch(old.path, running.text, transformed as string);
  if (!patched) return { code: 'not-reloadable', path, cause: 'top-level' };
  const next = old.edited(patched.text, patched.mapUrl);
  const code = await next.load();
  const changes: Edit['changes'] = [];
  for (const change of patched.changes) {
    const name =
      (change.inside === undefined ? undefined : nameOf(code, change.after)) ?? nameOf(running, change.before);
    // A compiler may have put the top level into a function.
    if (name === undefined) return { code: 'not-reloadable', path, cause: 'top-level' };
    if (change.inside === undefined) return { code: 'other-shape', path, name };
    if (change.hasLongLines) return { code: 'long-line', path, name };
    if (change.blockedBy !== undefined) return { code: 'other-variables', path, name, variable: change.blockedBy };
    const node = functionAt(running, change.before);
    changes.push({ ...change, name, canSuspend: node?.async === true || node?.generator === true });
  }
  return { path, old, next, steps: patched.steps, mapUrl: patched.mapUrl, changes };
}

/** Where an offset of the running text is after the edit. */
export function movedBy({ changes }: Edit, offset: number): number {
  const last = changes.findLast(({ before }) => before.start <= offset);
  if (!last) return offset;
  return contains(last.before, offset) ? last.after.start : offset - last.before.end + last.after.end;
}

/** Of the function as it is written. Undefined if the code is that of a top level. */
function nameOf(code: CompiledScript, span: Span): string | undefined {
  const node = functionAt(code, span);
  const body = node?.body;
  const parts = !node || !body ? [] : [...(body.type === 'BlockStatement' ? body.body : [body]), ...node.params];
  const own = parts
    .filter(({ type }) => type !== 'FunctionDeclaration')
    .map(({ start }) => offsetAfter(code.insertions, placeBefore(code.insertions, start)));
  const offset = [...own, span.end - 1].find((each) => code.originOf(each));
  const name = offset === undefined ? undefined : namesAt(code, offset).functionName;
  const origin = offset === undefined ? undefined : code.originOf(offset);
  return name === '' && origin ? `the function at line ${origin.file.positionOf(origin.offset).line}` : name;
}

function functionAt(code: CompiledScript, { start }: Span): FunctionNode | undefined {
  return pathTo(code.syntax().program, start).findLast(isFunction);
}
