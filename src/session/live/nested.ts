// The debugger's part in `agent/live/nested.ts`.
import { REQUEST_SCRIPT } from '../../protocol';
import { remember } from '../../support/lazy';
import type { Evaluation } from '../evaluate/evaluation';
import { problemOf, resultOf } from '../evaluate/result';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import type { Moves } from '../stepping/moves';
import { callCode } from '../v8/agent-handle';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { sameStopAt } from './same-stop';

// How long the thread waits for the debugger's request, in each try.
const PATIENCE = [10, 100, 1000, 5000];

const outerStops = new WeakMap<Thread, Stop[]>();

/** Gives the agent the input, with its names as they are in the evaluation's frame. Throws if it cannot be debugged. */
export async function prepareNested(evaluation: Evaluation, { pause, live }: Stop, input: string): Promise<void> {
  // At a return, V8 would go on in the wrong copy of the function's code, and abort.
  if (!pause || live || pause.isThrow || pause.top.isReturning || pause.event.reason === 'OOM')
    throw new SessionError({ code: 'debug-not-here' });
  const problem = problemOf(await Object.assign(evaluation, { defers: true }).one(input, 'normal', true));
  if (problem.code !== 'pending') throw new SessionError(problem);
}

/** Starts the evaluation that the agent has been given. Resolves to a pause before it. */
export async function enterNested(steps: Moves, stop: Stop, input: string): Promise<Pause> {
  const { thread } = steps;
  const { connection, probes } = thread;
  const from = stop.pause as Pause;
  // The function must not lose its last breakpoint while it is in the middle of a pause. And before Node 24, V8 drops a
  // request to pause in a statement whose breakpoints all have false conditions.
  const at = from.top.script?.code && (await from.top.load());
  if (at) probes.add(ownerAt(thread), at.script, [{ offset: at.offset }]);
  await probes.apply();
  for (const patience of PATIENCE) {
    await thread.agent.call('nested.prepare', patience);
    const request = { expression: callCode('nested.start'), returnByValue: true };
    let started: Promise<unknown> | undefined;
    connection.on('Debugger.resumed', () => {
      if (!started) thread.inBackground((started = connection.send('Runtime.evaluate', request)));
    });
    expectAtGate(from);
    let pause = await steps.quietly('resume');
    if (pause.depth === from.depth) {
      await started;
      continue;
    }
    // The pause that the agent has asked for in case is the first or the second.
    do pause = await steps.quietly('resume');
    while (pause.top.script?.url !== REQUEST_SCRIPT);
    await thread.agent.call('nested.proceed');
    remember(outerStops, thread, () => []).push(stop);
    thread.nested.push({ input, depth: from.depth });
    return pause;
  }
  throw new SessionError({ code: 'debug-late' });
}

/** If the pause ends the innermost evaluation, the stop from which that was started. */
export async function leaveNested(
  steps: Pick<Moves, 'thread' | 'quietly' | 'secure'>,
  pause: Pause,
): Promise<Stop | undefined> {
  const { thread } = steps;
  const isByAgent = thread.nested.length > 0 && pause.top.script?.url === REQUEST_SCRIPT;
  const outcome = isByAgent ? await thread.agent.call('nested.takeOutcome') : undefined;
  const outer = outcome && outerStops.get(thread)?.pop();
  if (!outcome || outcome.kind === 'unavailable' || !outer?.pause) return undefined;
  const { input } = thread.nested.pop() as { input: string };
  // V8 pauses an idle thread only once it runs something.
  if (outer.reason === 'idle') await thread.agent.call('edits.pauseSoon');
  expectAtGate(outer.pause);
  const back = await steps.quietly('resume');
  // V8 may name a gate, or another offset of the same step.
  if (outer.reason !== 'idle') back.top.call.location = outer.pause.top.call.location;
  back.top.call.trueLocation = outer.pause.top.call.trueLocation;
  back.top.at = undefined;
  back.isInterrupt = true;
  back.gate = outer.pause.gate;
  await back.top.load();
  await steps.secure();
  thread.probes.clear(ownerAt(thread));
  await thread.probes.apply();
  // Before Node 24, V8 has asked the conditions there again.
  thread.takeHits();
  thread.hasHandles = true;
  const evaluated = { input, result: resultOf(outcome) };
  return { ...(await sameStopAt(outer, back)), evaluated, commands: [], goesOn: false, breakpoints: undefined };
}

/** V8 is about to repeat a pause. One that ended a wait must be known again, or it is passed over as the transform's. */
function expectAtGate({ thread, gate, top }: Pause): void {
  if (gate?.ticket !== undefined) thread.parkedAt.set(gate.ticket, top.call.location);
}

function ownerAt({ nested }: Thread): string {
  return `nested ${nested.length}`;
}
