// A checkpoint hands the agent the values of its function's locals, and a way to the variables of its file. So code that
// reads only those can be given to it at any later time, and needs no place in the file.
import type * as Oxc from 'oxc-parser';
import { scopesOf } from '../scopes/build-scopes';
import { type Binding, type Occurrence, type Scope, usesThis, WRAPPER_NAME } from '../scopes/scopes';
import { isOfAgent } from '../steps/control-flow';
import type { Unit } from '../steps/units';
import { type Node, parseAs, walk } from '../syntax/syntax';
import type { FileReader } from './file-reader';

const AGENT = '__tsbug__';
// Live edit refuses a long line, and a loop's head has three checkpoints.
const LONGEST_LIST = 120;
// One that is left out would send each run of its line to V8.
const LONGEST_NEEDED_LIST = 600;
// Compilers' helpers, and the names that no parameter of a strict function can have.
const LEFT_OUT = /^(__.*|arguments|eval|await|yield|let|static|implements|interface|package|private|protected|public)$/;

export interface Handing {
  /** Whether the checkpoint is sure to be armed, so that its size matters less. */
  isNeeded: boolean;
  /** Whether every arrow with a block is made to keep `this`. */
  keepsVariables: boolean;
  /** The scope of the file's own variables. */
  file: Scope;
}

/** The variables that surely have a value where the unit's checkpoint is, innermost first. `this` comes before them. */
export function localsAt(program: Oxc.Program, { node, role, ancestors }: Unit, handing: Handing): string[] {
  const { start } = role === 'loop-opening' ? (ancestors.at(-1) as Node) : node;
  const scope = scopesOf(program).top.innermostAt(start);
  const names = hasReceiver(scope, start, handing) ? ['this'] : [];
  let room = handing.isNeeded ? LONGEST_NEEDED_LIST : LONGEST_LIST;
  let closure: Scope | undefined;
  for (const own of scope.chain()) {
    if (closure && handing.file.isWithin(own)) break;
    for (const binding of own.bindings.values()) {
      const { name } = binding;
      const isSure = closure ? isUsedSafely(binding, closure, scope.home) : isInitialised(binding, start);
      if (!isSure || LEFT_OUT.test(name) || scope.lookup(name) !== binding) continue;
      if ((room -= name.length + 1) < 0) return names;
      names.push(name);
    }
    if (own === own.home) closure = own;
  }
  return names;
}

/** For a variable of the function around `closure`. Those that `user` does not use itself would only make it larger. */
function isUsedSafely(binding: Binding, closure: Scope, user: Scope): boolean {
  const { kind, node, scope } = binding;
  const isHoisted = closure.node.type === 'FunctionDeclaration';
  const madeAt = isHoisted ? (closure.parent as Scope).start : closure.node.start;
  const loop = scope.node.type === 'ForOfStatement' || scope.node.type === 'ForInStatement' ? scope.node : undefined;
  if ((loop && madeAt < loop.body.start) || ((kind === 'parameter' || kind === 'catch') && madeAt < node.end))
    return false;
  return isInitialised(binding, madeAt) && binding.references.some((use) => use.scope.home === user);
}

function isInitialised({ kind, node, scope }: Binding, offset: number): boolean {
  if (kind === 'import' || scope.kind === 'name') return false;
  if (kind !== 'let' && kind !== 'const' && kind !== 'class') return true;
  // A `case` may jump past a declaration.
  return node.end <= offset && scope.node.type !== 'SwitchStatement';
}

function hasReceiver({ home, thisOwner }: Scope, offset: number, { isNeeded, keepsVariables }: Handing): boolean {
  const member = thisOwner.node.parent;
  const isKept = !home.isArrow || usesThis(home) || (isNeeded && keepsVariables && !home.isShortArrow);
  if (thisOwner.kind !== 'function' || !isKept) return false;
  if (member?.type !== 'MethodDefinition') return isNeeded || thisOwner.thisUses.length > 0;
  if (member.kind !== 'constructor' || !(member.parent?.parent as Oxc.Class).superClass) return true;
  // Before `super()`, to read it is an error.
  return member.value.body?.body.some((statement) => statement.end <= offset && callsSuper(statement)) ?? false;
}

function callsSuper(statement: Node): boolean {
  const call = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  return call?.type === 'CallExpression' && call.callee.type === 'Super';
}

/** Where the code of a probe is meant to run, and what its checkpoint has to offer. */
export interface Offering {
  program: Oxc.Program;
  locals: string[];
  reader?: FileReader;
  checkpointAt: number;
  stopAt: number;
  /** Whether a name that the script does not declare is a global of the thread's main context. */
  hasMainGlobals: boolean;
}

/** Statements for a checkpoint to run. */
export interface Fitted {
  code: string;
  /** The names that it reads through the file's reader. */
  ofFile: string[];
}

/** Undefined unless the statements give the same there as in the frame. tsbug's own code calls none of the user's. */
export function fitToLocals(code: string, isUsers: boolean, offering: Offering): Fitted | undefined {
  const { locals, reader, checkpointAt, stopAt, hasMainGlobals } = offering;
  const { program, errors } = parseAs(code, 'js', 'commonjs');
  if (errors.length > 0) return undefined;
  const { top, occurrences } = scopesOf(program);
  if (top.thisUses.some(({ node }) => node.type === 'Super' || !locals.includes('this'))) return undefined;
  const outer = scopesOf(offering.program).top;
  const [atCheckpoint, atStop] = [outer.innermostAt(checkpointAt), outer.innermostAt(stopAt)];
  const mayRunProgram = isUsers && reachesIntoObjects(program);
  const isAtHand = ({ id: { name }, binding: own }: Occurrence): boolean => {
    if (own || name === AGENT) return true;
    const binding = atStop.lookup(name);
    if (!binding) return name === 'undefined' || (hasMainGlobals && !WRAPPER_NAME.test(name));
    const isOffered = locals.includes(name) && atCheckpoint.lookup(name) === binding;
    return isOffered && !(mayRunProgram && mayChangeBehind(binding, atStop.home));
  };
  const others = occurrences.filter((occurrence) => !isAtHand(occurrence)).map(({ id }) => id);
  const isOfFile = ({ name }: { name: string }): boolean =>
    !!reader?.names.has(name) && !locals.includes(name) && reader.scope.lookup(name) === atStop.lookup(name);
  if (!others.every(isOfFile)) return undefined;
  return { code: withoutReceivers(code, others), ofFile: others.map(({ name }) => name) };
}

/** A function that `with` finds would be called as a method. */
function withoutReceivers(code: string, names: Node[]): string {
  const isCalled = (id: Node): boolean =>
    (id.parent?.type === 'CallExpression' && id.parent.callee === id) ||
    (id.parent?.type === 'TaggedTemplateExpression' && id.parent.tag === id);
  return names
    .filter(isCalled)
    .sort((a, b) => b.start - a.start)
    .reduce((text, { start, end }) => `${text.slice(0, start)}(0,${text.slice(start, end)})${text.slice(end)}`, code);
}

/** A call or a getter could change a variable after its copy was taken. */
function reachesIntoObjects(program: Node): boolean {
  let reaches = false;
  walk(program, (node) => {
    if (/^(Call|Member|New|TaggedTemplate)Expression$/.test(node.type)) reaches ||= !isOfAgent(node);
  });
  return reaches;
}

function mayChangeBehind({ references, scope }: Binding, home: Scope): boolean {
  return references.some((use) => use.role === 'write' && (use.scope.home !== home || scope.home !== home));
}
