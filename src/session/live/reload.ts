// Puts edits into a thread with V8's live edit. An edit goes in whole or not at all, so that a listing is always the
// code that runs. One that a running call is in the way of waits until that has ended.
import type { Protocol } from 'devtools-protocol';
import { contains, isSameText, movedLines, readSource } from '../../sources';
import { remember } from '../../support/lazy';
import type { Reloaded } from '../model/events';
import type { Plan } from '../model/plan';
import type { Stop } from '../model/stop';
import type { Moves } from '../stepping/moves';
import type { CallShape, Frame } from '../v8/frame';
import { Pause } from '../v8/pause';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';
import { type Edit, editOf, movedBy } from './edit';
import { makeEdit, strandedBy, tryEdit } from './live-edit';
import { restoreArguments, startAgain } from './restart-frame';
import { sameStopAt } from './same-stop';

const waitingEdits = new WeakMap<Thread, Map<string, Edit>>();

/** The edits that wait for a call to end, by the ids of their scripts. */
export function waitingIn(thread: Thread): Map<string, Edit> {
  return remember(waitingEdits, thread, () => new Map<string, Edit>());
}

/** Reloads one file, or each that has been edited. Gives the stop that then takes the place of `stop`. */
export async function reload(
  steps: Moves,
  plan: Plan,
  stop: Stop,
  only?: string,
): Promise<{ stop: Stop; files: Reloaded[] }> {
  const { thread } = stop;
  const files: Reloaded[] = [];
  let now = stop;
  for (const [script, path] of await editedScripts(thread, plan, only)) {
    waitingIn(thread).delete(script.id);
    const edit = await editOf(thread, script, path);
    if ('code' in edit) files.push({ path, functions: [], problem: edit });
    else {
      const outcome = await apply(steps, plan, edit, now.frame && now.frame === now.pause?.top ? 'restart' : 'keep');
      now = await stopAfter(now, edit, outcome);
      files.push(outcome.reloaded);
    }
  }
  return { stop: now, files };
}

/** Tries again with the edits that wait, at the last pause. With `restart`, that is at the start of a call. */
export async function retryEdits(
  steps: Moves,
  plan: Plan,
  top: 'keep' | 'restart',
  stop?: Stop,
): Promise<Stop | undefined> {
  let now = stop;
  for (const edit of [...waitingIn(steps.thread).values()]) {
    const outcome = await apply(steps, plan, edit, top);
    if (outcome.reloaded.waitsFor) continue;
    plan.notifier.send({ kind: 'reloaded', file: { ...outcome.reloaded, isRestarted: undefined } });
    now &&= await stopAfter(now, edit, outcome);
  }
  return now;
}

async function editedScripts(thread: Thread, { skip }: Plan, only?: string): Promise<[Script, string][]> {
  const found: [Script, string][] = [];
  for (const script of thread.scripts.values()) {
    const paths = only === undefined && skip.isSkipped(script.path) ? [] : script.pathsEditedSinceLoad(only);
    for (const path of paths.filter((each) => only !== undefined || !skip.isSkipped(each))) {
      const shown = (await script.load()).file(path)?.text;
      // A map that holds no text is read with the file as it is now.
      const isSame = script.path === path && isSameText(readSource(path) ?? shown ?? '', shown ?? '');
      if (!isSame && !found.some(([other]) => other === script)) found.push([script, path]);
    }
  }
  return found;
}

interface Applied {
  reloaded: Reloaded;
  /** Set if V8 has taken the edit. */
  pause?: Pause;
}

async function apply(steps: Moves, plan: Plan, edit: Edit, top: 'keep' | 'restart'): Promise<Applied> {
  const { thread, lastPause } = steps;
  const { path, old, changes } = edit;
  const reloaded: Reloaded = { path, functions: [...new Set(changes.map(({ name }) => name))] };
  const unapplied = async (status: string): Promise<Reloaded> => {
    if (!status.startsWith('BlockedByActive')) return { ...reloaded, problem: { code: 'edit-refused', path, status } };
    waitingIn(thread).set(old.id, edit);
    return { ...reloaded, waitsFor: await blockersOf(edit, lastPause) };
  };
  waitingIn(thread).delete(old.id);
  const running = await runningIn(edit, lastPause);
  const [only] = running;
  const restarts =
    top === 'restart' &&
    !lastPause?.isInterrupt &&
    running.length === 1 &&
    only?.frame === lastPause?.top &&
    only?.frame.callFrame?.canBeRestarted === true;
  const asItIs = await tryEdit(
    thread,
    edit,
    changes.filter((change) => !restarts || change !== only.change),
  );
  if (asItIs !== 'Ok') return { reloaded: await unapplied(asItIs) };
  if (restarts && lastPause) await restoreArguments(lastPause, lastPause.top, plan);
  await steps.clearBreakpointsIn(old);
  const { status, restarted } = await makeEdit(thread, edit, restarts);
  const script = status === 'Ok' ? edit.next : old;
  if (script !== old) await follow(thread, plan, edit);
  await steps.instrumenter.rebind(script);
  // Its last pause may have been in one of the texts on the way.
  const pause = restarted && (await startAgain(steps, restarted));
  if (script === old) return { reloaded: { ...(await unapplied(status)), isRestarted: pause !== undefined }, pause };
  const outcome = { ...reloaded, stranded: await strandedBy(thread, edit), isRestarted: pause !== undefined };
  return { reloaded: outcome, pause: pause ?? steps.replacePause(movedPause(lastPause, edit)) };
}

/** Takes breakpoints, stack traces and waiting calls to the new text. */
async function follow(thread: Thread, { breakpoints }: Plan, edit: Edit): Promise<void> {
  const { old, next, mapUrl } = edit;
  next.replaced = { script: old, at: performance.now() };
  thread.scripts.set(old.id, next);
  for (const [ticket, location] of thread.parkedAt) thread.parkedAt.set(ticket, moved(location, edit));
  for (const path of old.paths) {
    const here = breakpoints.all().filter(({ place }) => place?.path === path);
    const [was, is] = here.length > 0 ? [old.code?.file(path), next.code?.file(path)] : [];
    const lineNow = was && is && movedLines(was.text, is.text);
    for (const { location } of here) if (lineNow && location.kind === 'line') location.line = lineNow(location.line);
  }
  if (mapUrl !== undefined)
    await thread.agent.callIn(thread.mainContextId, 'edits.remap', old.url, next.code?.text ?? '', mapUrl);
}

function moved(location: Protocol.Debugger.Location, edit: Edit): Protocol.Debugger.Location {
  const { old, next } = edit;
  if (location.scriptId !== old.id || !old.code || !next.code) return location;
  return next.locationOf(next.code, movedBy(edit, old.offsetOf(old.code, location)));
}

/** V8 does not report the pause again. */
function movedPause(pause: Pause | undefined, edit: Edit): Pause | undefined {
  if (!pause) return undefined;
  const move = (location?: Protocol.Debugger.Location): Protocol.Debugger.Location | undefined =>
    location && moved(location, edit);
  const callFrames = pause.event.callFrames.map((frame) => ({
    ...frame,
    location: moved(frame.location, edit),
    trueLocation: move((frame as CallShape).trueLocation),
    functionLocation: move(frame.functionLocation),
    scopeChain: frame.scopeChain.map((scope) => ({
      ...scope,
      startLocation: move(scope.startLocation),
      endLocation: move(scope.endLocation),
    })),
  }));
  const gate = pause.gate && { leadsTo: move(pause.gate.leadsTo) };
  return Object.assign(new Pause(pause.thread, { ...pause.event, callFrames, asyncStackTrace: undefined }), {
    gate,
    isInterrupt: pause.isInterrupt,
  });
}

async function stopAfter(stop: Stop, edit: Edit, { pause, reloaded }: Applied): Promise<Stop> {
  // The frames of a failure have ended, in the old code.
  if (!pause || !stop.pause || stop.frame?.values.kind === 'kept') return stop;
  if (reloaded.isRestarted) return sameStopAt({ kind: 'stop', reason: 'step', thread: stop.thread }, pause);
  return sameStopAt(stop, pause, (location) => moved(location, edit));
}

/** The frames that are in an edited function, or in one inside that. */
async function runningIn(
  { old, changes }: Edit,
  pause: Pause | undefined,
): Promise<{ frame: Frame; change: Edit['changes'][0] }[]> {
  const frames = (pause?.frames ?? []).filter(({ script }) => script === old);
  await Promise.all(frames.map((frame) => frame.load()));
  return frames.flatMap((frame) => {
    const change = changes.find(({ before }) => contains(before, frame.at?.functionOffset ?? -1));
    return change ? { frame, change } : [];
  });
}

/** The edited functions that are on the stack, or else those of which a call may be waiting. */
async function blockersOf(edit: Edit, pause: Pause | undefined): Promise<string[]> {
  const running = (await runningIn(edit, pause)).map(({ change }) => change);
  const suspects = [running, edit.changes.filter(({ canSuspend }) => canSuspend), edit.changes];
  return [...new Set(suspects.find(({ length }) => length > 0)?.map(({ name }) => name))];
}
