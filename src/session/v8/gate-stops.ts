// A pause at a statement's gate is shown as the statement's own stop, and that stop's breakpoints are set at the gate.
// So the rest of the session knows nothing of gates. `sources/probe-code/gates.ts` says what they are for.
import type { Protocol } from 'devtools-protocol';
import {
  type CompiledScript,
  findStops,
  type Gate,
  isReachedFirst,
  lastGateUpTo,
  unitAt,
  unitBehind,
} from '../../sources';
import { remember } from '../../support/lazy';
import type { Script } from './script';

// A stop is near the start of its unit.
const REACH = 500;

const known = new WeakMap<CompiledScript, Map<number, Promise<number | undefined>>>();

/** The offset of the stop that the gate stands for. */
export function stopBehind(script: Script, code: CompiledScript, gate: Gate): Promise<number | undefined> {
  const stops = remember(known, code, () => new Map<number, Promise<number | undefined>>());
  return remember(stops, gate.start, async () => {
    const unit = unitBehind(code, gate);
    if (!unit) return undefined;
    const { start, end } = unit.span;
    const locations: { offset: number; type?: Protocol.Debugger.BreakLocation['type'] }[] = await script.breakLocations(
      {
        start,
        end: Math.min(end, start + REACH),
      },
    );
    return findStops(code, locations).find(
      ({ offset, isAtReturn }) =>
        !isAtReturn && unitAt(code.syntax().program, offset)?.node === unit.node && isReachedFirst(unit.node, offset),
    )?.offset;
  });
}

/** Where V8 is to break for a probe at `offset`. */
export async function breakOffsetOf(script: Script, code: CompiledScript, offset: number): Promise<number> {
  const gate = lastGateUpTo(code, offset);
  const span = gate && unitBehind(code, gate)?.span;
  return span && offset < span.end && (await stopBehind(script, code, gate)) === offset ? gate.testAt : offset;
}
