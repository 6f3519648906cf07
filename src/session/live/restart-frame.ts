// `redo`. V8 runs a call again with whatever its parameters hold by now, so those are put back first.
import type { Protocol } from 'devtools-protocol';
import { GIVEN, isFunction, type Node, overwrittenParameters, scopesOf, type Variable } from '../../sources';
import { remember } from '../../support/lazy';
import { isUnderFinally } from '../crashes/kept-throws';
import type { Plan } from '../model/plan';
import { SessionError } from '../model/session-error';
import type { Moves } from '../stepping/moves';
import { callCode, raw } from '../v8/agent-handle';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { observationOf } from '../watch/observation';

/** A parameter that the user has assigned. The agent has the value before that, in the slot of its index. */
interface Assigned {
  frame: Frame;
  depth: number;
  code: string;
}

const assigned = new WeakMap<Thread, (Assigned | undefined)[]>();

/** Throws unless V8 can run the frame again. */
export async function requireRestartable(pause: Pause | undefined, frame: Frame | undefined): Promise<void> {
  const index = pause && frame?.callFrame ? pause.frames.indexOf(frame) : -1;
  if (!pause || !frame || index < 0) throw new SessionError({ code: 'no-redo', cause: 'not-running' });
  if ((await frame.names()).functionName === undefined) throw new SessionError({ code: 'no-redo', cause: 'top-level' });
  if (frame.callFrame?.canBeRestarted) {
    if (pause.isInterrupt) throw new SessionError({ code: 'no-redo', cause: 'interrupt' });
    return;
  }
  const canSuspend = (node?: Node): boolean => node !== undefined && isFunction(node) && (node.async || node.generator);
  throw new SessionError({ code: 'no-redo', cause: canSuspend(frame.body?.node) ? 'async' : 'above' });
}

export async function restartFrame(steps: Moves, plan: Plan, pause: Pause, frame: Frame): Promise<Pause> {
  await restoreArguments(pause, frame, plan);
  return startAgain(steps, frame.callFrame as Protocol.Debugger.CallFrame);
}

/** To the first line of the call. A breakpoint on the way is no news. */
export async function startAgain(steps: Moves, { callFrameId }: Protocol.Debugger.CallFrame): Promise<Pause> {
  const { connection } = steps.thread;
  let pause = await steps.quietly(() => connection.send('Debugger.restartFrame', { callFrameId, mode: 'StepInto' }));
  for (const { depth } = pause; pause.depth >= depth && !pause.top.isReturning && !(await pause.lineStop());)
    pause = await steps.quietly('stepOver');
  return pause;
}

/** Call this before the prompt assigns to variables of a frame, which has `depth` frames up to itself. */
export async function noteArguments(frame: Frame, depth: number, writes: Variable[]): Promise<void> {
  const known = remember(assigned, frame.thread, () => []);
  for (const { kind, level, access } of writes) {
    if (kind !== 'parameter' || level !== 'local' || !('code' in access)) continue;
    if (known.some((each) => each?.depth === depth && each.code === access.code)) continue;
    await frame.evaluate(
      callCode('edits.keepArgument', known.push({ frame, depth, code: access.code }) - 1, raw(access.code)),
    );
  }
}

/** Forgets the calls that may have ended. With no pause, that is all of them. */
export function forgetArguments(thread: Thread, pause?: Pause): void {
  const known = assigned.get(thread) ?? [];
  const lasts = (each?: Assigned): boolean =>
    !!each && pause?.frameAtDepth(each.depth)?.isSameFunction(each.frame) === true;
  if (known.some(lasts))
    return void assigned.set(
      thread,
      known.map((each) => (lasts(each) ? each : undefined)),
    );
  if (assigned.delete(thread)) thread.inBackground(thread.agent.call('edits.forgetArguments'));
}

/** Gets ready for the frame to start again, and says what that cannot undo. */
export async function restoreArguments(pause: Pause, frame: Frame, plan: Plan): Promise<void> {
  const [{ thread }, { notifier, skip }] = [pause, plan];
  const index = pause.frames.indexOf(frame);
  const byUser = (assigned.get(thread) ?? []).flatMap((each, slot) =>
    each?.depth === pause.depth - index ? `${each.code}=${callCode('edits.argument', slot)};` : [],
  );
  const { saved, lost } = await assignedByCode(frame);
  const byCode = saved.map((name) => `${name}=${GIVEN}${name};`);
  if (frame.isEvaluable) await frame.evaluate(`${[...byUser, ...byCode].join('')}0`);
  if (lost.length > 0) notifier.send({ kind: 'warning', problem: { code: 'arguments-changed', names: lost } });
  for (const each of pause.frames.slice(0, index + 1)) {
    if (!(await each.isUsers(skip)) || !isUnderFinally(each)) continue;
    notifier.send({ kind: 'hint', problem: { code: 'finally-skipped' } });
    break;
  }
  await observationOf(thread, plan).endCalls(pause.frames.slice(0, index + 1));
  // A call of `byebug()` among them will not get to clean up.
  await thread.agent.call('requests.abandon');
}

/** The parameters that the function assigns: those whose first values the transform has saved, and the others. */
async function assignedByCode(frame: Frame): Promise<{ saved: string[]; lost: string[] }> {
  const at = await frame.load();
  const node = frame.body?.node;
  if (!at || !node || !isFunction(node) || !node.body) return { saved: [], lost: [] };
  const { home } = scopesOf(at.code.syntax().program).top.innermostAt(node.body.start);
  const names = overwrittenParameters(home);
  const isSaved = (name: string): boolean => at.code.text.slice(node.start, at.offset).includes(`${GIVEN}${name}=`);
  const inSight = scopesOf(at.code.syntax().program).top.innermostAt(at.offset);
  const saved = names.filter((name) => isSaved(name) && inSight.lookup(name)?.kind === 'parameter');
  const hasStarted = !(await isAtStart(frame));
  return { saved, lost: hasStarted ? names.filter((name) => !saved.includes(name)) : [] };
}

async function isAtStart(frame: Frame): Promise<boolean> {
  await frame.load();
  const [owner, body] = frame.unit?.ancestors.slice(-2) ?? [];
  return owner === frame.body?.node && body?.type === 'BlockStatement' && body.body[0] === frame.unit?.node;
}
