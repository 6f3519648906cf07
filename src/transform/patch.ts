// The text for V8's live edit. V8 takes any function whose text differs for changed, and refuses if that one is running.
// So all but the edited functions keep their old text, with whatever the transform had put into it.
import {
  CompiledScript,
  FILE_READER,
  type FunctionNode,
  isCaptured,
  isFunction,
  isInserted,
  type Node,
  parse,
  placeBefore,
  type Scope,
  scopesOf,
  type Span,
  walk,
  withoutGates,
  withoutInsertions,
  WRAPPER_NAME,
} from '../sources';
import { remember } from '../support/lazy';
import { hasLongLines, replacementOf, spanOfFunction, stepsOf } from './replacement';
import { mapUrlOf, shiftedMapComment } from './shift-map';

export interface Change {
  /** In the running text, and in the patched one. */
  before: Span;
  after: Span;
  /** An outer variable that V8 has not kept for it, or that it must go on using. V8 would silently run the old code. */
  blockedBy?: string;
  /** Where the replaced part starts in the running text. Absent if V8 could not match the new function with the old. */
  inside?: number;
  hasLongLines: boolean;
}

export interface Patch {
  /** What to give V8, one after the other. The last is `text`. */
  steps: string[];
  text: string;
  mapUrl?: string;
  changes: Change[];
}

/** `freshText` is the file as it would load now. Undefined if that differs outside all functions. */
export function patch(path: string, runningText: string, freshText: string): Patch | undefined {
  // Only the top level can declare the reader, and that does not run again. Blanks keep the map true.
  const handed = `,${FILE_READER}`;
  const usable = runningText.includes(FILE_READER)
    ? freshText
    : freshText.replaceAll(handed, ' '.repeat(handed.length));
  const [running, fresh] = [parsed(path, runningText), parsed(path, usable)];
  const pairs = differing(running, running.syntax().program, fresh, fresh.syntax().program);
  if (pairs.some(([node]) => !isFunction(node))) return undefined;
  const steps: string[] = [];
  let { text } = running;
  const spans = (pairs as [FunctionNode, FunctionNode][]).map(([old, now]) => {
    const [before, used] = [spanOf(running, old), outerNames(fresh, now)];
    const kept = outerNames(running, old).filter((name) => !used.includes(name));
    const replacement = replacementOf(running, old, fresh, now, kept);
    const shift = text.length - running.text.length;
    if (replacement)
      steps.push(...stepsOf(text, { ...replacement, start: replacement.start + shift, end: replacement.end + shift }));
    text = steps.at(-1) ?? text;
    const after = { start: before.start + shift, end: before.end + text.length - running.text.length };
    return {
      before,
      after,
      hasLongLines: hasLongLines(running.text, before) || hasLongLines(text, after),
      inside: replacement?.start,
    };
  });
  const patched = parsed(path, text);
  const keptAround = (script: CompiledScript, { start }: Span): string[] =>
    keptVariables(scopeAt(script, start + 1).parent?.chain() ?? []);
  const changes = spans.map((change): Change => {
    const [was, is] = [keptAround(running, change.before), keptAround(patched, change.after)];
    const blockedBy = [...was, ...is].find((name) => was.includes(name) !== is.includes(name));
    return { ...change, blockedBy: blockedBy?.replace(/^\d+ /, '') };
  });
  return { steps, text, mapUrl: mapFor(patched, fresh), changes };
}

/** All of it at once, as every use of a variable counts. */
function parsed(path: string, text: string): CompiledScript {
  return new CompiledScript({ path, text, syntax: parse(withoutGates(text), 'js'), readSource: () => undefined });
}

/** The outermost nodes whose own text differs. */
function differing(running: CompiledScript, old: Node, fresh: CompiledScript, now: Node): [Node, Node][] {
  const [was, is] = [ownFunctions(running, old), ownFunctions(fresh, now)];
  if (ownText(running, old, was) !== ownText(fresh, now, is)) return [[old, now]];
  return was.flatMap((inner, index) => differing(running, inner, fresh, is[index] as Node));
}

function ownFunctions({ insertions }: CompiledScript, owner: Node): FunctionNode[] {
  const found: FunctionNode[] = [];
  walk(owner, (node) => {
    if (node === owner || !isFunction(node)) return true;
    if (!isInserted(insertions, node.start)) found.push(node);
    return false;
  });
  return found.sort((a, b) => a.start - b.start);
}

function ownText(script: CompiledScript, owner: Node, inner: FunctionNode[]): string {
  const { start, end } = spanOf(script, owner);
  const borders = [start, ...inner.map((node) => spanOf(script, node)).flatMap((span) => [span.start, span.end]), end];
  const plain = plainTextOf(script);
  const at = (index: number): number => placeBefore(script.insertions, borders[index] ?? 0);
  return borders.flatMap((_, index) => (index % 2 === 0 ? plain.slice(at(index), at(index + 1)) : [])).join('\0');
}

const plainTexts = new WeakMap<CompiledScript, string>();

function plainTextOf(script: CompiledScript): string {
  return remember(plainTexts, script, () => withoutInsertions(script.text, script.insertions));
}

/** The comments at a file's end, which hold its map, stay as they are. */
function spanOf(script: CompiledScript, node: Node): Span {
  if (node.type !== 'Program') return spanOfFunction(script, node);
  return { start: 0, end: node.body.findLast(({ start }) => !isInserted(script.insertions, start))?.end ?? 0 };
}

function scopeAt(script: CompiledScript, offset: number): Scope {
  return scopesOf(script.syntax().program).top.innermostAt(offset).home;
}

/** The variables from outside that a function uses. */
function outerNames(script: CompiledScript, node: FunctionNode): string[] {
  const own = scopeAt(script, spanOf(script, node).start + 1);
  const names = scopesOf(script.syntax().program)
    .occurrences.filter(({ id, scope, binding }) => {
      return scope.isWithin(own) && (binding ? !binding.scope.isWithin(own) : WRAPPER_NAME.test(id.name));
    })
    .map(({ id }) => id.name);
  const usesOuterThis = own.isArrow && own.thisOwner.thisUses.some(({ scope }) => scope.isWithin(own));
  return [...new Set([...names, ...(usesOuterThis ? ['this'] : [])])].filter((name) => name !== 'arguments');
}

/** What V8 keeps of these scopes for closures, each name with the number of its scope. */
function keptVariables(scopes: Scope[]): string[] {
  return scopes.flatMap((scope, index) => {
    // A module's imports and exports have places of their own.
    const bindings = [...scope.bindings.values()].filter(({ kind, isExported }) => kind !== 'import' && !isExported);
    const names = bindings.filter(isCaptured).map(({ name }) => name);
    const keepsThis = scope.thisUses.some((use) => use.scope.home !== scope);
    return [...names, ...(keepsThis ? ['this'] : []), ...wrapperNamesKeptIn(scope)].map((name) => `${index} ${name}`);
  });
}

function wrapperNamesKeptIn(scope: Scope): string[] {
  if (scope.node.type !== 'Program' || scope.node.sourceType === 'module') return [];
  const inClosures = scopesOf(scope.node).occurrences.filter((use) => !use.binding && use.scope.home !== scope);
  return [...new Set(inClosures.map(({ id }) => id.name))].filter(
    (name) => WRAPPER_NAME.test(name) && name !== 'arguments',
  );
}

/** The fresh map, moved to fit the insertions of the patched text. */
function mapFor(patched: CompiledScript, fresh: CompiledScript): string | undefined {
  const plain = parsed(fresh.path, plainTextOf(fresh));
  const { program } = plain.syntax();
  const insertions = patched.insertions.map(({ start, end }) => ({
    offset: placeBefore(patched.insertions, start),
    code: patched.text.slice(start, end),
  }));
  return mapUrlOf(`${plain.text}\n${shiftedMapComment(plain.text, program, fresh.path, insertions) ?? ''}`);
}
