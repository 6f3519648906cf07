// Tells the agent when a test is inside an assertion that expects a throw. V8 then need not pause for that throw.
import type * as Oxc from 'oxc-parser';
import { type CheckpointSpots, type Node, ownCodeHas, walk } from '../sources';
import type { Insertion } from './insertion';
import { AGENT, markCode, namesBefore, placed } from './marks';

export const MAY_EXPECT = /\.(throws|rejects|toThrow|throw\()/;

const EXPECTS = /^(throws|throwsAsync|rejects|toThrow\w*|throw)$/;

export function markExpectations(program: Oxc.Program, spots: CheckpointSpots): Insertion[] {
  const insertions: Insertion[] = [];
  walk(program, (statement, parent) => {
    const isSimple = statement.type === 'ExpressionStatement' || statement.type === 'VariableDeclaration';
    const offset = isSimple && parent?.type === 'BlockStatement' ? expectationIn(statement) : undefined;
    if (offset === undefined || !parent) return;
    const spot = spots.inListBefore(statement, parent);
    const mark = markCode(offset, spot, namesBefore(program, statement, true), true);
    const begin = placed(spot, `${AGENT}.expectations.begin(${mark});`);
    const end = placed(spots.afterStatement(statement), `${AGENT}.expectations.end();`, true);
    if (begin && end) insertions.push(begin, end);
  });
  return insertions;
}

/** Where a stack trace would place the failure of the statement's assertion. */
function expectationIn(statement: Node): number | undefined {
  let offset: number | undefined;
  const isNegated = ownCodeHas(statement, (node) => {
    if (node.type !== 'MemberExpression' || node.property.type !== 'Identifier') return false;
    if (EXPECTS.test(node.property.name)) offset ??= node.property.start;
    return node.property.name === 'not';
  });
  return isNegated ? undefined : offset;
}
