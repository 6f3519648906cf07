import { ProtocolError } from '../../inspector';
import { type Outcome, type Value, type View, type WaitObstacle } from '../../protocol';
import {
  hasCall,
  LostValueError,
  type Names,
  NOT_INITIALISED,
  parseInput,
  thunkOf,
  translate,
  type Translation,
  type Variable,
} from '../../sources';
import { UserError } from '../../support/errors';
import { noteArguments } from '../live/restart-frame';
import type { Plan } from '../model/plan';
import { problemIn } from '../model/session-error';
import type { Stop } from '../model/stop';
import { callCode, raw, type Remote } from '../v8/agent-handle';
import { FIRST_SCOPE_SLOT, type Frame } from '../v8/frame';
import type { Thread } from '../v8/thread';
import { observationOf } from '../watch/observation';
import { cancellable } from './cancelling';
import { mayBeReadFromCopy } from './copied-variables';
import { isDeclaredLater, isInLoop } from './declared-later';
import { type Found, OuterValues, UNINITIALISED } from './outer-values';
import { noteDeclarations, noteDeclared, redeclare } from './prompt-declarations';
import { failed, type Result, resultOf } from './result';

/** How typed input gets to await a promise that is pending. */
export interface Waiter {
  obstacle?: WaitObstacle;
  /** Whether the input runs in the frame that waits. */
  isInOwnFrame: boolean;
  /** Resolves to the stop that takes the place of the present one. */
  wait(): Promise<Stop>;
}

// Conditions, watches, displays and logs read a variable with no value as `undefined`, as they do when they run in the program.
const LENIENT_VIEWS: View[] = ['truth', 'line', 'text'];

const awaitingIn = new WeakSet<Thread>();
const lastIndirect = new WeakMap<Thread, Promise<Outcome[]>>();

/** Evaluates what the user typed, in the names of the source, in one frame. */
export class Evaluation {
  /** Whether the agent is to keep the objects among the results, so that they can be expanded. */
  givesHandles = false;
  /** The file that `require` and `import()` start from. */
  path?: string;
  waiter?: Waiter;
  /** Whether the agent is only to get the input ready, which ends in the problem `pending`. */
  defers = false;
  private readonly outer: OuterValues;
  private readonly found = new Map<Variable, Found>();

  constructor(
    private readonly plan: Plan,
    private frame: Frame,
    private stack: () => Promise<Frame[]>,
  ) {
    this.outer = new OuterValues(frame, stack);
  }

  /** With `isTyped`, the result becomes `$_`. */
  async one(input: string, view: View, isTyped = false): Promise<Result> {
    const { plan, frame } = this;
    const evaluate = async (): Promise<Result> => (await this.all([input], view, isTyped))[0] as Result;
    return isTyped && frame.callFrame
      ? observationOf(frame.thread, plan).excuse(() => this.stack(), evaluate)
      : evaluate();
  }

  /** One request serves all inputs, unless some of their variables must be looked for. */
  async all(inputs: string[], view: View, isTyped = false): Promise<Result[]> {
    if (inputs.length === 0) return [];
    const names = await this.names(inputs);
    await redeclare(this.plan, this.frame.thread);
    const prepared = inputs.map((input) => this.refuseUninitialised(this.prepare(input, names), view));
    const jobs = prepared.filter((item): item is Translation => 'reads' in item);
    const writes = jobs.flatMap((job) => job.writes);
    if (this.defers && writes[0]) return [failed({ code: 'cannot-assign', name: writes[0].name, cause: 'nested' })];
    if (writes.length > 0 && this.frame.callFrame) {
      const running = (await this.stack()).filter(({ callFrame }) => callFrame);
      await noteArguments(this.frame, running.length - running.indexOf(this.frame), writes);
    }
    const outcomes = await this.runInTurn(jobs, view, isTyped ? inputs[0] : undefined);
    const results: Result[] = [];
    for (const [index, item] of prepared.entries()) {
      const input = inputs[index] as string;
      if (!('reads' in item)) results.push(item);
      else results.push(await this.conclude(input, item, outcomes[jobs.indexOf(item)] as Outcome, view, isTyped));
    }
    return results;
  }

  /** Makes a prompt variable of each unknown name that the input assigns, which would else become a global. */
  async declareUnknownTargets(input: string): Promise<string[]> {
    const prepared = input.includes('=') ? this.prepare(input, await this.names([input])) : undefined;
    const unknown: string[] = [];
    for (const name of prepared && 'reads' in prepared ? prepared.freeTargets : []) {
      const isKnown = `'${name}' in globalThis||(()=>{try{${name};return true}catch{return false}})()`;
      if (!(await this.frame.evaluate(isKnown))) unknown.push(name);
    }
    for (const name of unknown) noteDeclared(this.plan, this.frame.thread, name);
    return unknown;
  }

  /** The value, if V8 can tell that getting it changes nothing. */
  async peek(input: string): Promise<Remote | undefined> {
    const prepared = this.prepare(input, await this.names([input]));
    if (!('reads' in prepared) || prepared.statements !== '' || prepared.reads.some(isHidden)) return undefined;
    return this.frame.peek(`(${prepared.result})`);
  }

  /** The same, printed. */
  async peekValue(input: string): Promise<Value | undefined> {
    const value = await this.peek(input);
    return value && this.frame.thread.agent.callIn(this.contextId, 'handles.valueOf', value, 'glance', true);
  }

  /** For Tab. Empty if getting the value might change anything. */
  async propertyNames(input: string): Promise<string[]> {
    const value = await this.peek(input);
    return value ? this.frame.thread.agent.callIn(this.contextId, 'agent.propertyNames', value) : [];
  }

  private get contextId(): number {
    return this.frame.script?.contextId ?? this.frame.thread.mainContextId;
  }

  protected async names(inputs: string[]): Promise<Names> {
    const names = await this.frame.names();
    const mayNeedThis = inputs.some((input) => input.includes('this'));
    const found = mayNeedThis ? await this.outer.findThis() : undefined;
    if (!found) return names;
    const override: PropertyDescriptorMap =
      'lost' in found
        ? { thisLost: { value: found.lost } }
        : { thisCode: { value: found.code }, thisLost: { value: undefined } };
    return Object.create(names, override) as Names;
  }

  protected prepare(input: string, names: Names): Translation | Result {
    const substitute = (variable: Variable): string | undefined => {
      if (isDeclaredLater(this.frame, variable) && isInLoop(this.frame)) this.found.set(variable, UNINITIALISED);
      const found = this.found.get(variable);
      if (found && 'lost' in found) throw new LostValueError(variable.name, found.lost);
      // The job's needs keep this from being run.
      return found?.code ?? (isHidden(variable) ? 'undefined' : undefined);
    };
    try {
      const { waiter, path } = this;
      // A generator has `arguments` of its own.
      const yields = waiter && !input.includes('arguments') ? { mayWait: !waiter.obstacle } : undefined;
      const promptNames = this.plan.promptVariables.names();
      const translation = translate(input, names, { promptNames, substitute, path, yields });
      const unreachable = translation.writes.find((variable) => this.found.has(variable) || !this.frame.isEvaluable);
      if (!unreachable) return translation;
      const { isEvaluable, values } = this.frame;
      const ended = values.kind === 'closure' ? 'top-level' : 'frame-ended';
      const cause = isEvaluable ? 'not-kept' : values.kind === 'live' ? 'before-super' : ended;
      return failed({ code: 'cannot-assign', name: unreachable.name, cause });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return failed(problemIn(error));
    }
  }

  private refuseUninitialised(prepared: Translation | Result, view: View): Translation | Result {
    if (!('reads' in prepared) || LENIENT_VIEWS.includes(view)) return prepared;
    const early = prepared.reads.find((variable) => this.found.get(variable) === UNINITIALISED);
    return early ? failed(problemIn(new LostValueError(early.name, NOT_INITIALISED))) : prepared;
  }

  /** Where V8 cannot evaluate in the frame itself, it takes several requests, and the agent has room for one job. */
  private runInTurn(jobs: Translation[], view: View, input: string | undefined): Promise<Outcome[]> {
    const { thread, callFrame, isEvaluable } = this.frame;
    const run = (): Promise<Outcome[]> => this.run(jobs, view, input);
    if (callFrame && isEvaluable) return run();
    // A failure of the one before goes to its own caller.
    const outcomes = lastIndirect.get(thread)?.then(run, run) ?? run();
    lastIndirect.set(thread, outcomes);
    return outcomes;
  }

  private async run(jobs: Translation[], view: View, input: string | undefined): Promise<Outcome[]> {
    if (jobs.length === 0) return [];
    const { thread } = this.frame;
    const codes = await Promise.all(
      jobs.map(async (job) => {
        const needs = await Promise.all(job.reads.map((variable) => this.needCode(variable)));
        const written = job.writes.length > 0 ? `,written:${readersOf(job.writes)}` : '';
        const awaits = job.yields ? `,awaits:{receiver:()=>this,mayWait:${!this.obstacleFor(job)}}` : '';
        return `{needs:[${needs.join(',')}],run:${thunkOf(job)}${written}${awaits}${this.defers ? ',isDeferred:true' : ''}}`;
      }),
    );
    try {
      const call = callCode('evaluator.evaluate', raw(`[${codes.join(',')}]`), view, input, this.givesHandles);
      return (await cancellable(thread, () => this.frame.evaluateCancellably(call))) as Outcome[];
    } catch (error) {
      // V8 refuses some code that parses, such as a private name of another class.
      if (!(error instanceof ProtocolError && error.message.startsWith('SyntaxError'))) throw error;
      if (jobs.length === 1)
        return [{ kind: 'thrown', text: error.message, errorName: 'SyntaxError', isReferenceError: false }];
      const outcomes: Outcome[] = [];
      for (const job of jobs) outcomes.push(...(await this.run([job], view, input)));
      return outcomes;
    }
  }

  /** A function that throws unless the variable's own code gives its value in this frame. */
  private async needCode(variable: Variable): Promise<string> {
    const { access } = variable;
    const { frame } = this;
    if (this.found.has(variable) || 'lost' in access) return '()=>{}';
    const missing = callCode('evaluator.missing', access.root);
    if (access.isHidden || !frame.hasValues) return `()=>{${missing}}`;
    // V8 throws for a variable with no value only if the program itself could read it too early.
    const read = isDeclaredLater(frame, variable) ? `(${access.code})===void 0&&${missing}` : access.code;
    if (frame.isEvaluable) return `()=>${read}`;
    // Copied scopes are plain objects, so a name that one lacks would be found further out.
    const holders = await Promise.all(
      this.outer.scopesOf(access.owner).map((index) => frame.scopeCode(index, FIRST_SCOPE_SLOT + index)),
    );
    const isHeld = holders.map((holder) => `${JSON.stringify(access.root)} in(${holder})||`).join('');
    return `()=>{${isHeld}${missing};${read}}`;
  }

  private async conclude(
    input: string,
    job: Translation,
    outcome: Outcome,
    view: View,
    isTyped: boolean,
  ): Promise<Result> {
    if (outcome.kind === 'unavailable') {
      for (const { index, message } of outcome.needs) {
        const variable = job.reads[index] as Variable;
        if ('lost' in variable.access || this.found.has(variable)) continue;
        const isEarly = isDeclaredLater(this.frame, variable);
        this.found.set(variable, isEarly ? UNINITIALISED : await this.outer.find(variable, variable.access, message));
      }
      return (await this.all([input], view, isTyped))[0] as Result;
    }
    if (outcome.kind === 'pending') {
      if (this.defers) return (noteDeclarations(this.plan, this.frame.thread, input, job), failed({ code: 'pending' }));
      const obstacle = job.yields ? this.obstacleFor(job) : undefined;
      if (job.yields && !obstacle) return this.waitFor(input, job, view);
      awaitingIn.add(this.frame.thread);
      return failed({ code: 'pending', obstacle });
    }
    if (outcome.kind === 'value') noteDeclarations(this.plan, this.frame.thread, input, job);
    this.warnOfSnapshot(input, job);
    if (job.writes.length === 0 || outcome.kind === 'cancelled') return resultOf(outcome);
    const lost = (await this.frame.evaluate(callCode('evaluator.lostWrites', raw(readersOf(job.writes))))) as number[];
    const copied = this.frame.thread.link.isWaiting
      ? undefined
      : job.writes.find((variable) => mayBeReadFromCopy(this.frame, variable));
    if (copied) this.plan.notifier.warnOnce({ code: 'copied-variable', name: copied.name });
    const names = lost.flatMap((index) => job.writes[index]?.name ?? []);
    return names.length === 0 ? resultOf(outcome) : failed({ code: 'not-assigned', names });
  }

  /** A top level that has run is read from a copy of its variables, made just before the input starts. */
  private warnOfSnapshot(input: string, { reads }: Translation): void {
    const changing = reads.find(({ kind }) => kind === 'let' || kind === 'var');
    if (this.frame.values.kind === 'closure' && changing && hasCall(parseInput(input).program))
      this.plan.notifier.warnOnce({ code: 'read-beforehand', name: changing.name }, 'hint');
  }

  private obstacleFor({ writes }: Translation): WaitObstacle | undefined {
    return this.waiter?.obstacle ?? (writes.length > 0 && !this.waiter?.isInOwnFrame ? 'other-frame' : undefined);
  }

  private async waitFor(input: string, job: Translation, view: View): Promise<Result> {
    const { agent } = this.frame.thread;
    const stop = await (this.waiter as Waiter).wait();
    [this.frame, this.stack] = [stop.frame ?? this.frame, () => stop.frames()];
    const ending = await agent.call('waiting.howEnded');
    const outcome = await agent.call('evaluator.finish');
    if (ending !== 'finished') return failed({ code: ending === 'drained' ? 'wait-drained' : 'wait-cancelled' });
    // After its first await, the input has assigned to copies of the locals.
    const assignments = job.writes.map(({ access }, index) =>
      'code' in access ? `${access.code}=${callCode('evaluator.written', index)},` : '',
    );
    if (assignments.length > 0) await this.frame.evaluate(`${assignments.join('')}0`);
    return this.conclude(input, job, outcome, view, true);
  }
}

/** The outcomes of the promises that were pending when they were awaited at the prompt, and have settled since. */
export async function takeSettled(thread: Thread): Promise<{ input: string; isRejected: boolean; text: string }[]> {
  if (!awaitingIn.has(thread)) return [];
  const { settled, pending } = await thread.agent.call('evaluator.takeSettled');
  if (pending === 0) awaitingIn.delete(thread);
  return settled;
}

function isHidden({ access }: Variable): boolean {
  return 'code' in access && access.isHidden;
}

function readersOf(variables: Variable[]): string {
  return `[${variables.map(({ access }) => `()=>${'code' in access ? access.code : 'undefined'}`).join(',')}]`;
}
