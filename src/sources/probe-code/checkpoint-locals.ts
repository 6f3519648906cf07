// A checkpoint hands the agent the values of its function's locals. So code that reads only those can be given to it at any
// later time, and needs no place in the file.
import type * as Oxc from 'oxc-parser';
import { scopesOf } from '../scopes/build-scopes';
import { type Binding, type Scope, usesThis, WRAPPER_NAME } from '../scopes/scopes';
import { isOfAgent } from '../steps/control-flow';
import type { Unit } from '../steps/units';
import { type Node, parseAs, walk } from '../syntax/syntax';

const AGENT = '__tsbug__';
// Live edit refuses a long line, and a loop's head has three checkpoints.
const LONGEST_LIST = 120;
// Compilers' helpers, and the names that no parameter of a strict function can have.
const LEFT_OUT = /^(__.*|arguments|eval|await|yield|let|static|implements|interface|package|private|protected|public)$/;

/** The variables that surely have a value where the unit's checkpoint is, innermost first. `this` comes before them. */
export function localsAt(program: Oxc.Program, { node, role, ancestors }: Unit): string[] {
  const { start } = role === 'loop-opening' ? (ancestors.at(-1) as Node) : node;
  const scope = scopesOf(program).top.innermostAt(start);
  const names = hasReceiver(scope) ? ['this'] : [];
  let length = 0;
  for (let own: Scope | undefined = scope; own?.home === scope.home; own = own.parent) {
    for (const binding of own.bindings.values()) {
      const { name } = binding;
      if (LEFT_OUT.test(name) || !isInitialised(binding, start) || scope.lookup(name) !== binding) continue;
      if ((length += name.length + 1) > LONGEST_LIST) return names;
      names.push(name);
    }
  }
  return names;
}

function isInitialised({ kind, node, scope }: Binding, offset: number): boolean {
  if (kind === 'import' || scope.kind === 'name') return false;
  if (kind !== 'let' && kind !== 'const' && kind !== 'class') return true;
  // A `case` may jump past a declaration.
  return node.end <= offset && scope.node.type !== 'SwitchStatement';
}

function hasReceiver({ home, thisOwner }: Scope): boolean {
  const member = thisOwner.node.parent;
  if (thisOwner.kind !== 'function' || (home.isArrow && !usesThis(home))) return false;
  if (member?.type !== 'MethodDefinition') return thisOwner.thisUses.length > 0;
  // Before `super()`, to read it is an error.
  return member.kind !== 'constructor' || !(member.parent?.parent as Oxc.Class).superClass;
}

/** Where the code of a probe is meant to run, and what its checkpoint has to offer. */
export interface Offering {
  program: Oxc.Program;
  locals: string[];
  checkpointAt: number;
  stopAt: number;
  /** Whether a name that the script does not declare is a global of the thread's main context. */
  hasMainGlobals: boolean;
}

/** Whether the statements give the same on copies of the locals as in the frame. tsbug's own code calls none of the user's. */
export function canRunOnLocals(code: string, isUsers: boolean, offering: Offering): boolean {
  const { locals, checkpointAt, stopAt, hasMainGlobals } = offering;
  const { program, errors } = parseAs(code, 'js', 'commonjs');
  if (errors.length > 0) return false;
  const { top, occurrences } = scopesOf(program);
  if (top.thisUses.some(({ node }) => node.type === 'Super' || !locals.includes('this'))) return false;
  const outer = scopesOf(offering.program).top;
  const [atCheckpoint, atStop] = [outer.innermostAt(checkpointAt), outer.innermostAt(stopAt)];
  const mayRunProgram = isUsers && reachesIntoObjects(program);
  return occurrences.every(({ id: { name }, binding: own }) => {
    if (own || name === AGENT) return true;
    const binding = atStop.lookup(name);
    if (!binding) return name === 'undefined' || (hasMainGlobals && !WRAPPER_NAME.test(name));
    const isOffered = locals.includes(name) && atCheckpoint.lookup(name) === binding;
    return isOffered && !(mayRunProgram && isWrittenByClosure(binding));
  });
}

/** A call or a getter could change a variable after its copy was taken. */
function reachesIntoObjects(program: Node): boolean {
  let reaches = false;
  walk(program, (node) => {
    if (/^(Call|Member|New|TaggedTemplate)Expression$/.test(node.type)) reaches ||= !isOfAgent(node);
  });
  return reaches;
}

function isWrittenByClosure({ references, scope }: Binding): boolean {
  return references.some((reference) => reference.role === 'write' && reference.scope.home !== scope.home);
}
