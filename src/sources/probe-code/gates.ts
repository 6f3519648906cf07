// A paused thread runs no event loop, so `await` at the prompt needs the stopped call to await for real. The load-time
// transform puts a gate before each statement of async code for that. It does nothing until the debugger puts a ticket
// into the call's own variable. A stop for the statement is made at its gate, while none of it has run.
import type { CompiledScript } from '../maps/compiled-script';
import { type Unit, unitAt } from '../steps/units';
import { type Node, pathTo } from '../syntax/syntax';
import { lastAtOrBefore, type Span } from '../text/lines';
import { GATE_CODE } from './gate-code';

const TEST_AT = GATE_CODE.indexOf('if(');
const PAUSE_AT = GATE_CODE.indexOf('debugger');
const MAY_BE_GATED = /^((Expression|Return|Throw|If|Switch|Break|Continue|ForOf|ForIn)Statement|VariableDeclaration)$/;
const BETWEEN_STATEMENTS = /(?:[\s;]|\/\/.*|\/\*(?!<tsbug)[^]*?\*\/)*/y;

export interface Gate extends Span {
  /** Where V8 pauses on the way in. */
  testAt: number;
  /** Where it pauses after a wait. */
  pauseAt: number;
}

/** Whether the statement's first stop comes once, as it starts. That of `while` comes again, and passes no gate then. */
export function mayHaveGate(statement: Node): boolean {
  if (statement.type === 'ExportNamedDeclaration') return statement.declaration?.type === 'VariableDeclaration';
  if (statement.type === 'ForStatement') return statement.init !== null;
  return MAY_BE_GATED.test(statement.type) && !('directive' in statement && statement.directive != null);
}

/** The gate that has this offset. */
export function gateAround(script: CompiledScript, offset: number): Gate | undefined {
  const gate = lastGateUpTo(script, offset);
  return gate && offset < gate.end ? gate : undefined;
}

/** The unit that runs first behind the gate, if the gate is its statement's own. */
export function unitBehind(script: CompiledScript, gate: Gate): Unit | undefined {
  const start = nextCode(script, gate.end);
  if (lastGateUpTo(script, start)?.start !== gate.start) return undefined;
  const { program } = script.syntax();
  const statement = pathTo(program, start).find((node) => node.start === start && node !== program);
  if (!statement || !mayHaveGate(statement)) return undefined;
  const opening = statement.type === 'ForStatement' ? statement.init : 'right' in statement ? statement.right : null;
  return unitAt(program, (opening ?? ('declaration' in statement ? statement.declaration : null) ?? statement).start);
}

/** For an offset in a gate, the start of what that stands for. Any other stays as it is. */
export function offsetBehindGate(script: CompiledScript, offset: number): number {
  const gate = gateAround(script, offset);
  return (gate && unitBehind(script, gate)?.span.start) ?? offset;
}

/** The last gate before the offset. It may be that of an earlier statement. */
export function lastGateUpTo({ gates }: CompiledScript, offset: number): Gate | undefined {
  const start = gates[lastAtOrBefore(gates, offset, (each) => each)];
  return start === undefined
    ? undefined
    : { start, end: start + GATE_CODE.length, testAt: start + TEST_AT, pauseAt: start + PAUSE_AT };
}

/** Whether a gate comes straight after the statement at `offset`. */
export function isFollowedByGate(script: CompiledScript, offset: number): boolean {
  const end = unitAt(script.syntax().program, offset)?.node.end;
  return end !== undefined && (lastGateUpTo(script, nextCode(script, end))?.start ?? -1) >= offset;
}

/** The next offset that holds code of the program's own. */
function nextCode({ text, insertions }: CompiledScript, from: number): number {
  for (let at = from; ;) {
    const inserted = insertions[lastAtOrBefore(insertions, at, ({ start }) => start)];
    BETWEEN_STATEMENTS.lastIndex = Math.max(at, inserted?.end ?? 0);
    BETWEEN_STATEMENTS.test(text);
    if (BETWEEN_STATEMENTS.lastIndex === at) return at;
    at = BETWEEN_STATEMENTS.lastIndex;
  }
}
