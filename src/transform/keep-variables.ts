import type * as Oxc from 'oxc-parser';
import { type Binding, isCaptured, isLoop, ownCodeHas, type Scope, scopesOf, usesThis } from '../sources';
import { remember } from '../support/lazy';
import { wrappedBlock } from './compilers-code';
import type { Insertion } from './insertion';
import { AGENT } from './marks';
import { type Block, placeStatement } from './slots';

/** How V8 will compile the text. */
export type Format = 'commonjs' | 'module' | 'script';

export const WRAPPER_NAMES = ['exports', 'require', 'module', '__filename', '__dirname'];
const BLOCKS = new Set(['Program', 'BlockStatement', 'StaticBlock']);

/** V8 lets a closure see only the outer variables that some closure uses. These are closures that use the others. */
export function keepVariables(text: string, program: Oxc.Program, format: Format | undefined): Insertion[] {
  const { top, occurrences } = scopesOf(program);
  const kept = new Map<Scope, string[]>();
  const keep = (name: string, host: Scope | undefined): void => {
    if (host) remember(kept, host, () => []).push(name);
  };
  const visit = (scope: Scope): void => {
    for (const binding of scope.bindings.values()) if (needsKeeping(binding)) keep(binding.name, hostOf(binding));
    if (needsThis(scope)) keep('this', scope);
    scope.children.forEach(visit);
  };
  visit(top);
  if (top.hasClosure && (format ?? program.sourceType) === 'commonjs') {
    const captured = occurrences
      .filter(({ binding, scope }) => !binding && scope.home !== top)
      .map(({ id }) => id.name);
    for (const name of WRAPPER_NAMES) if (!top.bindings.has(name) && !captured.includes(name)) keep(name, top);
  }
  const hasResult = format !== 'commonjs' && format !== 'module';
  return [...kept].flatMap(([host, names]) => closureIn(text, host, names.join(), hasResult && host.home === top));
}

/** Gives the agent a closure of the file, whose variables an idle prompt then has in scope. */
export function keepTopLevel(text: string, program: Oxc.Program): Insertion[] {
  const { top } = scopesOf(program);
  const block = wrappedBlock(program) ?? program;
  const scope = block === program ? top : top.innermostAt(block.end - 1);
  const names = [...scope.bindings.keys()].filter((name) => !/^(yield|await|arguments)$/.test(name));
  // A loop is slower with variables that a closure uses.
  if (names.length === 0 || (!scope.hasClosure && ownCodeHas(block, isLoop))) return [];
  const insertion = placeStatement(text, block, `${AGENT}.modules.keep(()=>[${names.join()}]);`);
  return insertion ? [insertion] : [];
}

function needsKeeping(binding: Binding): boolean {
  const { name, scope, references } = binding;
  // Neither name can be used in every kind of function.
  if (name === 'yield' || name === 'await' || name === 'arguments' || isCaptured(binding)) return false;
  // Node 20 and 22 abort at a stop on the head of a switch whose own variables a closure uses.
  if (scope.node.type === 'SwitchStatement') return false;
  // A function cannot see even its own name unless it uses it.
  return (
    scope.hasClosure &&
    (scope.kind !== 'name' || binding.kind === 'class' || scope.home.hasClosure || references.length === 0)
  );
}

/** Each arrow must use `this` itself. That is not worth wrapping one without braces, or for a file's own `this`. */
function needsThis({ kind, home, thisOwner }: Scope): boolean {
  return kind === 'body' && home.isArrow && thisOwner.kind !== 'program' && !usesThis(home);
}

/** The nearest block that sees the variable or, failing that, the nearest arrow without a block. */
function hostOf(binding: Binding): Scope | undefined {
  const waiting = [binding.scope];
  for (const scope of waiting) {
    if (BLOCKS.has(scope.node.type)) return scope;
    const seeing = scope.children.filter((child) => child.lookup(binding.name) === binding);
    // A function's body comes after the closures in its parameters.
    waiting.push(...seeing.sort((a, b) => Number(b.kind === 'body') - Number(a.kind === 'body')));
  }
  return waiting.find(({ isShortArrow }) => isShortArrow);
}

/** V8 emits no bytecode for any of these forms, so they take no time and have nowhere to stop. */
function closureIn(text: string, { node }: Scope, names: string, keepsResult: boolean): Insertion[] {
  if (node.type === 'ArrowFunctionExpression') {
    // A comma expression stops where its last operand would.
    const { start, end } = (node.body.type === 'SequenceExpression' && node.body.expressions.at(-1)) || node.body;
    return [{ offset: start, code: `0&&(()=>[${names}]),`, closesAt: end }];
  }
  // A loop would reset the result of a vm script. A generator, unlike a plain function, stays inside its block.
  const code = keepsResult ? `{function*__tsbug_keep(){[${names}]}}` : `while(0)()=>[${names}];`;
  const insertion = placeStatement(text, node as Block, code);
  return insertion ? [insertion] : [];
}
