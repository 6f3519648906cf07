// When an awaited promise is rejected, V8 has no pause at the `await`. The nearest ones are in a `catch` block and at the
// function's end, where the variables of the blocks in between are out of sight.
import type * as Oxc from 'oxc-parser';
import type { CompiledScript } from '../maps/compiled-script';
import { offsetAfter, placeBefore } from '../maps/insertions';
import { ownCodeHas } from '../steps/control-flow';
import { isFunction, type Node, walk } from '../syntax/syntax';
import { scopesOf } from './build-scopes';
import type { Binding, Scope } from './scopes';

/** The variable in which the load-time transform notes the statement that an async function is at. */
export const AWAIT_MARK = '__tsbug_await';
/** The variable of the block that it puts at the function's end, for `canPauseAtEnd`. */
export const END_MARK = '__tsbug_end';

export interface VariableAtAwait {
  name: string;
  /** Whether it can be read before the statement starts. */
  isReadable: boolean;
  /** Whether it is declared further down, and so has no value yet. */
  isToCome: boolean;
}

/**
 * The offset that a mark stands for. Its number is that offset at load time, and a reload may have moved the code since,
 * so the mark's text also has its distance from there. `from` is an offset before the mark, in its function.
 */
export function offsetOfMark({ text, insertions }: CompiledScript, number: number, from: number): number | undefined {
  const at = text.indexOf(`[${number}/*`, from);
  if (at < 0) return undefined;
  return offsetAfter(insertions, placeBefore(insertions, at) + parseInt(text.slice(text.indexOf('*', at) + 1)));
}

export function isAwait(node: Node): boolean {
  return node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await);
}

/** Those of a function or a program itself, in the order of the text. */
export function awaitsOf(owner: Node): Node[] {
  const found: Node[] = [];
  walk(owner, (node) => {
    if (isAwait(node)) found.push(node);
    return node === owner || !isFunction(node);
  });
  return found;
}

/** The variables that the function has in sight at `offset`: those of its blocks, or with `all` every one but imports. */
export function variablesAtAwait(program: Oxc.Program, offset: number, all: boolean): VariableAtAwait[] {
  const innermost = scopesOf(program).top.innermostAt(offset);
  const own = innermost.chain().filter((scope) => scope.home === innermost.home && (all || isBlockToV8(scope)));
  return own
    .flatMap((scope) => [...scope.bindings.values()])
    .filter(
      (binding) =>
        innermost.lookup(binding.name) === binding && binding.name !== AWAIT_MARK && binding.kind !== 'import',
    )
    .map((binding) => {
      const isToCome = isLexical(binding) && !isInitialised(binding, offset);
      // Node 20 and 22 abort at a stop on the head of a switch whose own variables a closure uses.
      const isAwkward = binding.scope.node.type === 'SwitchStatement' || /^(yield|await|arguments)$/.test(binding.name);
      return { name: binding.name, isToCome, isReadable: !isToCome && !isAwkward };
    });
}

/**
 * Whether V8 can pause in a function that a rejection is ending, and that it takes for being at `offset`: at the last
 * code that it has emitted. Before Node 24 the frame then has one context more than the code there, so V8 reads each
 * scope from the wrong one, or aborts. That does no harm with no closure, or in the transform's block, which has one too.
 */
export function canPauseAtEnd(program: Oxc.Program, offset: number, nodeMajor: number): boolean {
  const scope = scopesOf(program).top.innermostAt(offset - 1);
  const { node, hasClosure } = scope.home;
  if (isFunction(node) && !node.async) return false;
  if (nodeMajor >= 24 || scope.bindings.has(END_MARK)) return true;
  const forcesContext = (inner: Node): boolean => inner.type === 'Identifier' && /^(arguments|eval)$/.test(inner.name);
  return (
    isFunction(node) &&
    !hasClosure &&
    node.body !== null &&
    !ownCodeHas(node.body, forcesContext) &&
    !ownCodeHas(node.body, isScoping)
  );
}

function isScoping({ type }: Node): boolean {
  return type === 'CatchClause' || type === 'WithStatement' || type.startsWith('Class');
}

/** V8 gives the body of a function a scope of its own if a parameter is more than a name. */
function hasOwnBodyScope(node: Node): boolean {
  return isFunction(node) && node.params.some(({ type }) => type !== 'Identifier');
}

function isBlockToV8({ kind, home }: Scope): boolean {
  return kind === 'body' ? hasOwnBodyScope(home.node) : kind === 'block';
}

function isLexical({ kind }: Binding): boolean {
  return kind === 'let' || kind === 'const' || kind === 'class';
}

function isInitialised({ node, scope }: Binding, offset: number): boolean {
  const loop = scope.node;
  return offset >= (loop.type === 'ForOfStatement' || loop.type === 'ForInStatement' ? loop.body.start : node.end);
}
