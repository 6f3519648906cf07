import { type Hit, OBSERVER_HIT } from '../../protocol';
import type { LogCode } from '../../sources';
import { ownerOf } from '../breakpoints/binder';
import type { Instrumenter } from '../breakpoints/instrumenter';
import { isOutOfMemory } from '../crashes/heap-limit';
import type { ThrowPolicy } from '../crashes/throw-policy';
import { Evaluation } from '../evaluate/evaluation';
import { problemOf, type Result } from '../evaluate/result';
import { unparkedStop } from '../live/parked-calls';
import type { BreakpointHit } from '../model/events';
import { passes } from '../model/hit-test';
import type { Plan } from '../model/plan';
import type { Breakpoint } from '../model/requests';
import { type Stop, stopAt } from '../model/stop';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { observationOf, watchStop } from '../watch/observation';
import { ErrorFilter, type StopFilterHost } from './error-filter';
import { requestedStop, stopInOwnFrame } from './requested-stops';

/** Decides which halts of a thread the user gets to see. */
export class StopFilter {
  /** After Ctrl-C: stop in the user's code, or wherever the thread is. */
  wanted?: 'user-code' | 'anywhere';
  private readonly errors: ErrorFilter;

  constructor(
    private readonly thread: Thread,
    private readonly plan: Plan,
    private readonly instrumenter: Instrumenter,
    throws: ThrowPolicy,
    host: StopFilterHost,
  ) {
    this.errors = new ErrorFilter(thread, plan, throws, host, instrumenter.runnerProbes);
  }

  async pause(pause: Pause): Promise<Stop | undefined> {
    if (isOutOfMemory(pause)) return this.errors.outOfMemory(pause);
    if (pause.gate?.ticket !== undefined) return unparkedStop(pause);
    const stop = pause.isThrow
      ? await this.errors.thrown(pause)
      : ((await this.errors.reported(pause)) ?? (await this.reached(pause)));
    if (stop) for (const caveat of this.thread.takeCaveats()) this.plan.notifier.warnOnce(caveat);
    const { ignoredLine } = this.plan;
    const position = stop?.frame?.position;
    const isIgnored =
      ignoredLine &&
      position?.path === ignoredLine.path &&
      position.line === ignoredLine.line &&
      !(stop?.crash ?? stop?.failure);
    return stop && !isIgnored ? stop : this.interrupted(pause);
  }

  /** The agent holds the thread, as an error is about to end it. */
  crash(): Promise<Stop | undefined> {
    return this.errors.crash();
  }

  private async interrupted(pause: Pause): Promise<Stop | undefined> {
    if (!this.wanted) return undefined;
    pause.isInterrupt = true;
    const frame = await pause.nearestUserFrame(this.plan.skip);
    if (frame) return stopAt(pause, 'interrupt', frame);
    return this.wanted === 'anywhere' ? stopAt(pause, 'idle', undefined) : undefined;
  }

  private async reached(pause: Pause): Promise<Stop | undefined> {
    const { plan, thread } = this;
    if (pause.hit?.deferred !== undefined) await pause.top.evaluate(pause.hit.deferred);
    const reports = thread.takeHits();
    const isObserved = reports.some(({ id }) => id === OBSERVER_HIT);
    const watchpoints = isObserved ? await observationOf(thread, plan).hear(pause, this.instrumenter) : [];
    const stop = await this.askedFor(pause, reports);
    return watchpoints.length === 0 ? stop : { ...(stop ?? (await watchStop(pause))), watchpoints };
  }

  /** The stop that a breakpoint, the program or its start asks for. */
  private async askedFor(pause: Pause, reports: Hit[]): Promise<Stop | undefined> {
    const { plan } = this;
    const { hit } = pause;
    const unconditional = hit
      ? plan.activeBreakpoints().filter((breakpoint) => hit.owners.includes(ownerOf(breakpoint)))
      : [];
    const hits: BreakpointHit[] = [];
    for (const reported of [...unconditional.map(({ id }): Hit => ({ id })), ...reports].sort((a, b) => a.id - b.id)) {
      const breakpoint = plan.breakpoints.find(reported.id);
      const counted =
        breakpoint && plan.isActive(breakpoint) ? await this.count(pause, breakpoint, reported) : undefined;
      if (counted) hits.push(counted);
    }
    const requested = await requestedStop(pause, plan);
    const isEntry = hit?.owners.includes('entry') && plan.entryPath !== undefined && !plan.ignoresStops;
    if (isEntry) plan.entryPath = undefined;
    if (hits.length === 0) return requested ?? (isEntry ? stopInOwnFrame(pause, 'entry', plan) : undefined);
    const commands = [...(requested?.commands ?? []), ...hits.flatMap(({ id }) => plan.breakpoints.get(id).commands)];
    return { ...requested, ...(await stopInOwnFrame(pause, 'breakpoint', plan)), breakpoints: hits, commands };
  }

  /** Undefined if the hit is no reason to stop after all. */
  private async count(pause: Pause, breakpoint: Breakpoint, { thrown }: Hit): Promise<BreakpointHit | undefined> {
    const { id, condition, log } = breakpoint;
    const evaluation = new Evaluation(this.plan, pause.top, () => Promise.resolve(pause.frames));
    if (condition !== undefined && (thrown || (await pause.top.names()).abortsOnEvaluation)) {
      // A variable that V8 has dropped or not yet initialised may have a value for the debugger.
      const result =
        !thrown || thrown.isReferenceError
          ? await evaluation.one(condition, 'truth')
          : ({ kind: 'failed', problem: { code: 'thrown', ...thrown } } as const);
      if (result.kind !== 'value') return { id, conditionProblem: problemOf(result) };
      if (result.value.preview === 'false') return undefined;
    }
    breakpoint.hitCount++;
    if (breakpoint.ignoreCount > 0) {
      breakpoint.ignoreCount--;
      return undefined;
    }
    if (breakpoint.hitTest && !passes(breakpoint.hitTest, breakpoint.hitCount)) return undefined;
    if (log === undefined) return { id };
    const text = await loggedText(breakpoint.pieces ?? log, evaluation);
    const { path: file, line } = (await stopAt(pause, 'breakpoint', pause.top)).frame?.position ?? pause.top.position;
    await this.thread.agent.call('probes.print', { type: 'log', file, line, text });
    return undefined;
  }
}

/** The agent writes a logged line itself, to keep it in order with the program's output. So no front end words it. */
async function loggedText(log: LogCode, evaluation: Evaluation): Promise<string> {
  if (typeof log === 'string') return textOf(await evaluation.one(log, 'line'));
  let text = '';
  for (const piece of log) text += typeof piece === 'string' ? piece : textOf(await evaluation.one(piece.code, 'text'));
  return text;
}

function textOf(result: Result): string {
  if (result.kind === 'value') return result.value.preview;
  const problem = problemOf(result);
  return 'message' in problem ? problem.message : problem.code === 'thrown' ? problem.text : `<${problem.code}>`;
}
