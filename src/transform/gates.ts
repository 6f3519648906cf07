// Puts in the gates that `sources/probe-code/gates.ts` describes.
import type * as Oxc from 'oxc-parser';
import {
  awaitsOf,
  type CheckpointSpots,
  GATE_CODE,
  isFunction,
  isLoop,
  mayHaveGate,
  type Node,
  scopesOf,
  walk,
} from '../sources';
import { programGlobal } from '../support/program-realm';
import type { Insertion } from './insertion';
import { placed } from './marks';

export function placeGates(text: string, program: Oxc.Program, spots: CheckpointSpots): Insertion[] {
  // A gate would make any other module async.
  const owners: Node[] = awaitsOf(program).length > 0 ? [program] : [];
  walk(program, (node) => void (isFunction(node) && node.async && owners.push(node)));
  const insertions: (Insertion | undefined)[] = [];
  for (const owner of owners) {
    walk(owner, (node, parent) => {
      if (node !== owner && (isFunction(node) || node.type === 'ClassBody' || node.type === 'WithStatement'))
        return false;
      if (!parent || !/^(Program|BlockStatement|SwitchCase)$/.test(parent.type)) return true;
      if (mayHaveGate(node) && !hidesName(node, program)) {
        const gate = placed(spots.inListBefore(node, parent), GATE_CODE);
        insertions.push(gate && { ...gate, isLast: true });
      }
      if (asksForStop(node, text)) insertions.push(placed(spots.afterStatement(node), GATE_CODE, true));
      return true;
    });
  }
  return insertions.filter((insertion) => insertion !== undefined);
}

/** The stop of such a statement is past its start, so it has a gate behind it. */
function asksForStop(statement: Node, text: string): boolean {
  if (statement.type !== 'ExpressionStatement') return statement.type === 'DebuggerStatement';
  const call = statement.expression;
  return call.type === 'CallExpression' && /\bbyebug$/.test(text.slice(call.callee.start, call.callee.end));
}

/** The gate is outside the scope of a loop's variables, where their names must not give the values of others. */
function hidesName(statement: Node, program: Oxc.Program): boolean {
  const scope = isLoop(statement) ? scopesOf(program).top.innermostAt(statement.body.start) : undefined;
  const own = scope?.chain().find(({ node }) => node === statement);
  return [...(own?.bindings.keys() ?? [])].some((name) => own?.parent?.lookup(name) ?? name in programGlobal);
}
