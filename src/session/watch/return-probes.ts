import { type Body, bodyAt, type CompiledScript, type LineStop, namesAt, pathTo, statementHiding } from '../../sources';
import { lazy } from '../../support/lazy';
import type { Plan } from '../model/plan';
import type { Probe } from '../v8/probes';
import type { Script } from '../v8/script';
import { userStopsIn } from '../v8/script-index';
import type { Thread } from '../v8/thread';
import { isInInitialiser } from './observed-point';
import { watchCode } from './watch-code';

/** A function's last line has no next one. These read the watches where it returns, while it still has its locals. */
export async function returnProbes(plan: Plan, thread: Thread, script: Script): Promise<Probe[]> {
  const nodeMajor = thread.identity?.nodeMajor;
  const code = await script.load();
  const bodies = new Map<Body, LineStop>();
  for (const stop of await userStopsIn(script, (path) => plan.skip.isSkippedForGood(path)))
    if (!isInInitialiser(stop.unit)) bodies.set(bodyAt(code, stop.offset - Number(stop.isAtReturn)), stop);
  // Arrows can end at one offset, which V8 gives to the innermost.
  const outerFirst = [...bodies].sort(([a], [b]) => a.node.start - b.node.start);
  const found = await Promise.all(
    outerFirst.map(async ([body, { file, unit }]) =>
      (await returnsOf(thread, script, code, body)).map((offset): [number, Probe] => {
        const names = lazy(() => namesAt(code, offset, { isReturning: true, nodeMajor }));
        return [offset, { offset, code: watchCode(plan, { file, unit, isExit: true }, names) }];
      }),
    ),
  );
  return [...new Map(found.flat()).values()];
}

async function returnsOf(thread: Thread, script: Script, code: CompiledScript, body: Body): Promise<number[]> {
  const { node, returnOffsets } = body;
  if (node.type === 'Program') return endOfScript(thread, script, code);
  const locations = await script.breakLocations({ start: Math.min(...returnOffsets), end: node.end + 1 });
  return locations
    .filter(({ type, offset }) => type === 'return' && returnOffsets.includes(offset))
    .map(({ offset }) => offset)
    .filter((offset) => !statementHiding(code, offset) && !endsClass(code, offset));
}

/** An ES module returns behind its last character, which V8 lists only for a range with no end. */
async function endOfScript({ connection }: Thread, script: Script, code: CompiledScript): Promise<number[]> {
  const start = script.locationOf(code, code.text.length - 1);
  const { locations } = await connection.send('Debugger.getPossibleBreakpoints', { start });
  const offsets = locations.flatMap((location) => (location.type === 'return' ? script.offsetOf(code, location) : []));
  return offsets.filter((offset) => bodyAt(code, offset).node.type === 'Program');
}

/** The initialisers of a class return there, and Node 22 may abort on a condition in them. */
function endsClass(code: CompiledScript, offset: number): boolean {
  const path = pathTo(code.syntax().program, offset - 1);
  return path.some(({ type, end }) => type === 'ClassBody' && end === offset);
}
