// Moves through the record. The program stays where it is.
import { unlessClosed } from '../../inspector';
import { type PastCaller, type PastLine, RECORD_LIMITS } from '../../protocol';
import { type CompiledScript, contains, functionOf, matchUnit, type Node, ownCodeHas, visitOf } from '../../sources';
import type { Plan } from '../model/plan';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import type { Frame } from '../v8/frame';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';
import { elderOf } from '../v8/twins';
import { scriptsByName } from '../watch/blame';
import { observationOf } from '../watch/observation';
import { recordCode, type RecordedSite, recordedSite } from './record-code';
import { type Past, RecordedFrame, ReplayEvaluation } from './recorded-frame';

type SiteInCode = RecordedSite & { code: CompiledScript };

const recordedStops = new WeakSet<Stop>();

/** The line that the program stands at has passed its probe before the record was on. */
export async function recordCurrentLine({ pause }: Stop, plan: Plan): Promise<void> {
  const stop = await pause?.lineStop();
  if (!pause || !stop || plan.skip.isSkippedForGood(stop.path)) return;
  const names = await pause.top.names();
  if (!names.abortsOnEvaluation) await pause.top.evaluate(recordCode(stop, names));
}

/** For a stop that has just got the turn, if only stops are recorded. */
export async function recordStop(stop: Stop, plan: Plan): Promise<void> {
  if (plan.isRecording || !plan.hasRecord || recordedStops.has(stop)) return;
  recordedStops.add(stop);
  observationOf(stop.thread, plan).configure();
  await recordCurrentLine(stop, plan).catch(unlessClosed);
}

/** Goes through the record until a line has a breakpoint whose condition held there, or the record ends. */
export async function travelToBreakpoint(from: Stop, direction: 1 | -1, plan: Plan): Promise<Stop> {
  const stopping = plan.stoppingBreakpoints();
  if (stopping.length === 0) return travel(from, direction * RECORD_LIMITS.lines);
  for (let stop = await travel(from, direction); ; stop = await travel(stop, direction)) {
    const { frame, replay } = stop;
    if (!replay || !frame || (replay.isOldest && direction < 0)) return stop;
    const { path, line } = frame.position;
    for (const { place, condition = 'true' } of stopping) {
      if (place?.path !== path || place.line !== line) continue;
      const result = await new ReplayEvaluation(plan, frame).one(condition, 'truth');
      if (result.kind !== 'value' || result.value.preview === 'true') return stop;
    }
  }
}

/** How many recorded lines lie before the stop. */
export async function recordedLines(stop: Stop): Promise<number> {
  const { first, present } = await extentOf(stop.live ?? stop);
  return present - first;
}

/** The stop `count` lines later, or earlier for a negative one, as far as the record goes. At its end is the live one. */
export async function travel(from: Stop, count: number): Promise<Stop> {
  const live = from.live ?? from;
  const { thread, crash, failure } = live;
  const { first, present } = await extentOf(live);
  const here = present - (from.replay?.back ?? 0);
  if (count < 0 && here <= first) throw new SessionError({ code: from.replay ? 'oldest-line' : 'no-earlier-line' });
  const number = Math.max(first, here + count);
  const shown = number < present ? await thread.agent.call('observer.show', number) : undefined;
  if (!shown) return live;
  const frames = await framesOf(thread, shown.line, shown.callers);
  const back = present - number;
  const replay = { back, isOldest: number === first };
  return {
    kind: 'stop',
    reason: 'replay',
    thread,
    crash,
    failure,
    live,
    replay,
    frame: frames[0],
    frames: () => Promise.resolve(frames),
  };
}

/** At the start of a line, the present is the newest of the record. Anywhere else it comes after that. */
async function extentOf({ thread, pause }: Stop): Promise<{ first: number; present: number }> {
  const [{ first, last, newest }, stop] = await Promise.all([thread.agent.call('observer.extent'), pause?.lineStop()]);
  const site = newest && stop?.offset === newest.offset ? siteIn(pause?.top.script, newest) : undefined;
  const isAtNewest = site !== undefined && site.stop.path === stop?.path;
  return { first, present: isAtNewest ? last : last + 1 };
}

async function framesOf(thread: Thread, line: PastLine, callers: PastCaller[]): Promise<Frame[]> {
  const top = pastOf(thread, line);
  if (!top) throw new SessionError({ code: 'code-unloaded' });
  const frames = [await frameAt(thread, top.script, line.offset, top)];
  const { path, line: lineNumber, column } = top.site.stop;
  (frames[0] as Frame).shownAt = { path, line: lineNumber, column };
  const scriptOf = scriptsByName(thread);
  for (const caller of callers) {
    const script = scriptOf(caller.url);
    if (!script || script.url.startsWith('node:')) continue;
    const { line: started } = caller;
    const site = started && siteIn(script, started);
    const isOwn = site && isStillOnLine(site, caller.offset);
    const frame = await frameAt(thread, script, caller.offset, isOwn ? { line: started, site } : undefined);
    if (caller.isAsync) frame.heading = 'await';
    frames.push(frame);
  }
  return frames;
}

async function frameAt(thread: Thread, script: Script, offset: number, past?: Past): Promise<Frame> {
  const location = script.locationOf(await script.load(), offset);
  const frame = new RecordedFrame(thread, { functionName: '', location }, past);
  await frame.load();
  return frame;
}

function pastOf({ scripts }: Thread, line: PastLine): (Past & { script: Script }) | undefined {
  // Of a file's loads, the newest is the most likely to have a context still.
  for (const script of [...scripts.values()].reverse()) {
    const site = siteIn(script, line);
    if (site) return { line, site, script };
  }
  return undefined;
}

function siteIn(
  script: Script | undefined,
  { file, offset }: { file: number; offset: number },
): SiteInCode | undefined {
  for (const code of script?.code ? [script.code, elderOf(script.code)] : []) {
    const site = recordedSite(code, file, offset);
    if (site) return { ...site, code };
  }
  return undefined;
}

/** Whether a call at `offset` is surely made by the very call that started the recorded line. */
function isStillOnLine({ stop, code }: SiteInCode, offset: number): boolean {
  const match = matchUnit(code, offset);
  const at = code.originOf(offset)?.offset;
  if (!match || at === undefined || functionOf(match.source) !== functionOf(stop.unit)) return false;
  if (visitOf(match.file, match.source).line !== stop.line) return false;
  // Once it has been suspended, another call of the function may have run the same line.
  const comesFirst = (node: Node): boolean =>
    (node.type === 'AwaitExpression' || node.type === 'YieldExpression') && !contains(node, at);
  return ![stop.unit, match.source].some(({ node, span }) => ownCodeHas(node, comesFirst, span));
}
