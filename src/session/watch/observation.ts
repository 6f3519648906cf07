import { basename } from 'node:path';
import {
  describeEnding,
  describeHit,
  type Ending,
  type FramePlace,
  type WatchEnding,
  type WatchHit,
  type WatchSpec,
} from '../../protocol';
import { bodyAt, hasCall, matchUnit, parseInput } from '../../sources';
import { remember } from '../../support/lazy';
import type { Instrumenter } from '../breakpoints/instrumenter';
import type { Plan } from '../model/plan';
import { type Stop, stopAt } from '../model/stop';
import type { Watchpoint } from '../model/watchpoint';
import { callCode, raw } from '../v8/agent-handle';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Script } from '../v8/script';
import { userStopsIn } from '../v8/script-index';
import type { Thread } from '../v8/thread';
import { blame } from './blame';
import { type ObservedPoint, traitsOf } from './observed-point';
import { returnProbes } from './return-probes';
import { isConcerned, offerCode } from './watch-code';

const RETURNS = 'returns';
const SESSION = 1 + Math.floor(Math.random() * 2 ** 30);

const observations = new WeakMap<Thread, Observation>();

export function observationOf(thread: Thread, plan: Plan): Observation {
  return remember(observations, thread, () => new Observation(thread, plan));
}

/** Keeps the observer of one thread in step with the plan, and hears what it has to report. */
export class Observation {
  private hasBegun = false;
  /** The watches that the probes at returns were made for, and the scripts that have them. */
  private version = '';
  private readonly probed = new Set<Script>();

  constructor(
    private readonly thread: Thread,
    private readonly plan: Plan,
  ) {}

  /** Later requests find the agent up to date. */
  configure(): void {
    const { thread, plan } = this;
    const watches = this.watchpoints().map(specOf);
    const isRecording = plan.hasRecord && !plan.ignoresStops;
    this.hasBegun ||= isRecording || watches.length > 0;
    if (!this.hasBegun) return;
    const settings = { session: SESSION, isRecording, hasGaps: !plan.isRecording, watches };
    thread.keepInStep('observer', settings, () => thread.agent.call('observer.configure', settings));
    const version = watches.map(({ id }) => id).join();
    if (version === this.version) return;
    this.version = version;
    this.probed.clear();
    thread.probes.clear(RETURNS);
    thread.inBackground(thread.probes.apply());
  }

  /** The thread is about to go on, from `pause` or from its start. */
  async resume(pause: Pause | undefined): Promise<void> {
    this.dropOrphans();
    this.configure();
    this.keepOutputInOrder();
    if (pause) await this.probeReturns(pause.frames);
  }

  /** For a pause that the observer has asked for. Gives the changes to stop for. */
  async hear(pause: Pause, instrumenter: Instrumenter): Promise<WatchHit[]> {
    const { thread, plan } = this;
    const { changes, endings } = await thread.agent.call('observer.takeNews');
    const hits: WatchHit[] = [];
    for (const change of changes) {
      const { id, from, to } = change;
      const watchpoint = this.watchpoints().find((each) => each.id === id);
      if (!watchpoint) continue;
      const hit = { id, expression: watchpoint.expression, from, to, lines: await blame(change, pause, plan.skip) };
      if (watchpoint.stops) hits.push(hit);
      else await this.print(id, this.describe(hit).join('\n'), hit.lines[0]);
    }
    for (const ending of endings) {
      const ended = this.end(ending);
      if (!ended) continue;
      const last = hits.findLast(({ id }) => id === ending.id);
      if (last) last.ending = ended;
      else await this.print(ending.id, describeEnding(ended));
    }
    if (endings.length > 0) {
      this.configure();
      await instrumenter.refresh();
    }
    await this.probeReturns(pause.frames);
    return hits;
  }

  /** Runs what the user has typed. What that changes is no news to them, and no line's doing. */
  async excuse<Result>(stack: () => Promise<Frame[]>, work: () => Promise<Result>): Promise<Result> {
    if (this.watchpoints().length === 0) return work();
    const { agent } = this.thread;
    await this.renewAll(await stack());
    await agent.call('observer.checkAll');
    const result = await work();
    await this.renewAll(await stack());
    await agent.call('observer.acceptAll');
    return result;
  }

  /** For the frames at the top of the stack that a restart drops. The new call has other variables. */
  async endCalls(dropped: Frame[]): Promise<void> {
    for (const watchpoint of this.watchpoints()) {
      if (typeof watchpoint.origin?.owner === 'number' && (await this.ownFrame(watchpoint, dropped)))
        await this.thread.agent.call('observer.endCall', watchpoint.id);
    }
  }

  describe(hit: WatchHit): string[] {
    return describeHit(hit, (path) => (this.plan.preferences.basename ? basename(path) : path));
  }

  private keepOutputInOrder(): void {
    const { thread, plan } = this;
    const { output } = thread.link;
    const prints =
      plan.preferences.lineTrace ||
      plan.activeWatchpoints().length > 0 ||
      plan.activeBreakpoints().some(({ log }) => log !== undefined);
    if (output && (prints || output.frame !== undefined))
      thread.keepInStep('ordered output', true, () => thread.agent.call('observer.keepOutputInOrder'));
  }

  private watchpoints(): Watchpoint[] {
    return this.plan.activeWatchpoints().filter(({ origin }) => !origin || origin.thread === this.thread);
  }

  private async probeReturns(frames: Frame[]): Promise<void> {
    const { thread, plan, probed } = this;
    if (this.watchpoints().length === 0) return;
    for (const { script } of frames) {
      if (!script || probed.has(script) || plan.skip.isSkippedForGood(script.path)) continue;
      probed.add(script);
      thread.probes.add(RETURNS, script, await returnProbes(plan, thread, script));
    }
    await thread.probes.apply();
  }

  /** The agent has only a copy of the variables that are on the stack, from the last line of their frame. */
  private async renewAll(frames: Frame[]): Promise<void> {
    const live = frames.filter(({ callFrame }) => callFrame !== undefined);
    for (const watchpoint of this.watchpoints()) {
      const frame = await this.ownFrame(watchpoint, live);
      const site = frame?.isEvaluable ? await pointOf(frame) : undefined;
      if (!frame || !site || !isConcerned(watchpoint, site, traitsOf(site))) continue;
      const names = await frame.names();
      if (names.abortsOnEvaluation) continue;
      await frame.evaluate(callCode('observer.renew', raw(offerCode(this.plan, watchpoint, site, names))));
    }
  }

  private async ownFrame({ id, path, origin }: Watchpoint, frames: Frame[]): Promise<Frame | undefined> {
    if (typeof origin?.owner === 'number') {
      const place = await this.thread.agent.call('observer.placeOfCall', id);
      return place && frames.filter((frame) => isAt(frame, place))[place.above];
    }
    for (const frame of frames) {
      if (path === undefined || !frame.script?.code?.paths.includes(path)) continue;
      if ((await frame.names()).functionName === undefined && frame.position.path === path) return frame;
    }
    return undefined;
  }

  private end({ id, how }: Ending): WatchEnding | undefined {
    const { watchpoints } = this.plan;
    const { origin, expression = '' } = watchpoints.find(id) ?? {};
    if (!origin) return undefined;
    const { functionName, root } = origin;
    if (how === 'kept') origin.owner = undefined;
    else watchpoints.remove(id);
    return { id, how: how === 'kept' || how === 'ended' ? how : 'confused', expression, functionName, root };
  }

  /** Those that belong to a run or a thread that is over, and those that would lose track of their call. */
  private dropOrphans(): void {
    const { plan } = this;
    for (const { id, expression, origin } of plan.watchpoints.all()) {
      if (!origin || (!origin.thread.connection.isClosed && !plan.ignoresStops)) continue;
      plan.watchpoints.remove(id);
      const text = describeEnding({ id, how: 'orphaned', expression, functionName: origin.functionName });
      if (!plan.ignoresStops) plan.notifier.send({ kind: 'printed', line: { type: 'watch', id, text } });
    }
  }

  private print(id: number, text: string, place?: { path: string; line: number }): Promise<void> {
    return this.thread.agent.call('probes.print', { type: 'watch', id, text, file: place?.path, line: place?.line });
  }
}

/** The end of a file lies behind its text, so a stop there is shown at the end of its last statement. */
export async function watchStop(pause: Pause): Promise<Stop> {
  const { top } = pause;
  const stop = await stopAt(pause, 'watchpoint', top);
  const site = top.isReturning && (await top.names()).functionName === undefined ? await pointOf(top) : undefined;
  const last = site?.file.syntax().program.body.at(-1);
  if (site && last) top.shownAt = site.file.positionOf(last.end - 1);
  return stop;
}

/** Undefined in code that the user did not write. */
export async function pointOf(frame: Frame): Promise<ObservedPoint | undefined> {
  const at = await frame.load();
  const { body } = frame;
  if (!at || !body) return undefined;
  const match = frame.isReturning ? undefined : matchUnit(at.code, at.offset);
  if (match) return { file: match.file, unit: match.source };
  const stops = await userStopsIn(at.script, () => false);
  const own = stops.findLast(({ offset }) => offset <= at.offset && bodyAt(at.code, offset).node === body.node);
  return own && { file: own.file, unit: own.unit, isExit: frame.isReturning };
}

export function isAt({ call }: Frame, place: Omit<FramePlace, 'above'>): boolean {
  const location = call.trueLocation ?? call.location;
  return location.lineNumber === place.lineNumber && location.columnNumber === place.columnNumber;
}

function specOf({ id, expression, path }: Watchpoint): WatchSpec {
  const { program } = parseInput(expression);
  const [statement] = program.body;
  const isName = statement?.type === 'ExpressionStatement' && statement.expression.type === 'Identifier';
  return { id, expression, isName, hasCall: hasCall(program), isOfFile: path !== undefined };
}
