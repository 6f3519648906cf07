import { getHeapStatistics } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import type { AgentSettings, Problem } from '../protocol';
import { lazy } from '../support/lazy';
import { closeStderr } from '../support/platform/own-streams';
import { ownData, programBuiltIn, programGlobal } from '../support/program-realm';
import { describeThrown, nameLoweredFields, promiseState, propertyNames } from '../values';
import { Bells } from './breakpoints/bells';
import { ProbeHooks } from './breakpoints/probe-hooks';
import { Evaluator, readOrUndefined } from './evaluate/evaluator';
import { Expectations } from './failures/expectations';
import { Failures } from './failures/failures';
import { mendCrashReport } from './hiding/crash-report';
import { hideOwnFrames } from './hiding/hidden-frames';
import { watchInspectorUse } from './hiding/program-inspector';
import { DebuggerLatch } from './link/debugger-latch';
import { type Binding, Messenger } from './link/messenger';
import { Presence } from './link/presence';
import { StrandedWorkers } from './link/stranded-workers';
import { Edits } from './live/edits';
import { Gates } from './live/gates';
import { Modules } from './live/modules';
import { NestedEvaluations } from './live/nested';
import { Waiting } from './live/waiting';
import { LoadHook } from './loading/load-hook';
import { ScriptWatcher } from './loading/script-watcher';
import { awaiters } from './node/awaiters';
import { collectGarbage } from './node/collect-garbage';
import { keepValuesExact, stopBaselineCompiler } from './node/exact-values';
import { diesOf, identify, readFile } from './node/process-facts';
import { closeInspector, exitWithoutReport, hookAbruptExits, hookLastResort, hookProcess } from './node/process-hooks';
import { Offspring } from './startup/offspring';
import { Crashes } from './stops/crashes';
import { KeyReaders } from './stops/key-readers';
import { Requests } from './stops/requests';
import { RunnerHooks } from './stops/runner-hooks';
import { Awaits } from './throws/awaits';
import { isOfClass } from './throws/error-facts';
import { type ThrowLink, Throws } from './throws/throws';
import { Waits } from './throws/waits';
import { Observer } from './watch/observer';

const MOST_RETURNED_LINES = 10;

/** The debugger's other half, one to each debugged thread. The debugger reaches each part by its name here. */
export class Agent {
  readonly messenger: Messenger;
  readonly evaluator: Evaluator;
  readonly handles: Evaluator['handles'];
  readonly probes: ProbeHooks;
  // Hot code reads these two. V8 takes a field for a constant only if it has never had another value, such as `undefined`.
  declare readonly checks: ProbeHooks['checkpoints'];
  declare readonly bells: Bells;
  readonly scripts: ScriptWatcher;
  readonly loads: LoadHook;
  readonly crashes: Crashes;
  readonly observer: Observer;
  readonly requests: Requests;
  readonly presence: Presence;
  readonly throws = new Throws();
  readonly awaits = new Awaits(
    this.throws,
    () => this.evaluator.isBusy,
    (reason) => this.messenger.hold(reason),
  );
  readonly waits = new Waits(this.throws);
  readonly expectations = new Expectations(this.throws, (state) => this.scripts.pauseOnThrows(state));
  readonly failures = new Failures(this.throws, this.waits, this.expectations);
  readonly http = this.failures.http;
  readonly gates = new Gates();
  readonly waiting = new Waiting(this.gates, this.throws);
  readonly nested = new NestedEvaluations(() => this.evaluator.finish());
  readonly edits = new Edits();
  readonly modules = new Modules();
  readonly offspring = new Offspring();
  readonly runner = new RunnerHooks();
  readonly keys = new KeyReaders();
  readonly vars: Record<string, unknown>;
  readonly identify = identify;
  readonly diesOf = diesOf;
  readonly readFile = readFile;
  readonly awaiters = awaiters;
  readonly collectGarbage = collectGarbage;
  readonly nameLoweredFields = nameLoweredFields;
  readonly propertyNames = propertyNames;
  readonly describeThrown = describeThrown;
  afterMove?: { isStepping: boolean };
  /** Values that the debugger has fetched from elsewhere for the next evaluation. */
  private readonly lent: unknown[] = [];
  private settings: AgentSettings = { colors: false, width: 80, basename: false };
  private readonly stranded = new StrandedWorkers();
  private readonly latch = new DebuggerLatch();
  private errorOfPresent?: { value: unknown };
  private letGo?: () => void;
  private readonly warn = (problem: Problem): void => this.messenger.send({ type: 'warning', problem });
  readonly keepValuesExact = lazy(() => keepValuesExact(this.warn));
  readonly stopBaselineCompiler = lazy(() => stopBaselineCompiler(this.warn));

  constructor() {
    const settings = (): AgentSettings => this.settings;
    const messenger = (this.messenger = new Messenger());
    this.evaluator = new Evaluator(settings, this.waiting, () => messenger.send({ type: 'evaluated' }));
    this.handles = this.evaluator.handles;
    this.vars = this.evaluator.vars;
    this.probes = new ProbeHooks(messenger, this.evaluator, settings);
    this.checks = this.probes.checkpoints;
    this.bells = new Bells(messenger, () => this.probes.isProgramsTurn);
    this.observer = new Observer(this.evaluator, this.probes, messenger);
    this.loads = new LoadHook(messenger, this.keepValuesExact);
    this.crashes = new Crashes(messenger, this.throws);
    this.scripts = new ScriptWatcher((scriptId) => {
      // Node can stop reading requests for good if the thread waits in the middle of one.
      if (!this.evaluator.isBusy && !this.loads.isLoadingItself) messenger.hold({ type: 'compiled', scriptId });
    });
    this.requests = new Requests(this.vars);
    this.presence = new Presence(messenger, (closesInspector) => this.desert(closesInspector));
    const leave = (status?: number): void => {
      this.keepCoverage();
      if (isMainThread || this.evaluator.isBusy) messenger.send({ type: 'leaving', status });
      else messenger.leaveAsWorker(status);
      this.leave();
      this.letGo?.();
      // As in `quit`: after `p process.exit()`, Node would say that it waits for the debugger.
      if (status !== undefined && this.evaluator.isBusy && isMainThread) closeStderr();
    };
    const exiting = (status = Number(process.exitCode ?? 0)): void => {
      leave(status);
      if (this.crashes.replacesReport && isMainThread) exitWithoutReport(status);
    };
    hideOwnFrames();
    mendCrashReport();
    watchInspectorUse({
      hasOwnPort: () => this.letGo === closeInspector,
      measuresCoverage: () => (this.loads.isMeasured = true),
    });
    hookAbruptExits(leave);
    hookLastResort({
      wantsError: () => this.crashes.isArmed && this.requests.filter !== 'none',
      failed: (error) => this.crashes.crashed(error),
      exiting,
    });
    hookProcess({
      drained: () => this.waiting.drained(),
      emitted: (event, args, wasHandled) => this.crashes.emitted(event, args, wasHandled),
      exiting,
    });
  }

  /** A debugger has come. `letGo` disconnects it as the process ends. */
  join(binding: Binding, letGo: () => void): void {
    this.stranded.handOver();
    this.latch.yield();
    this.messenger.open(binding);
    this.letGo = letGo;
  }

  configure(settings: AgentSettings): void {
    this.settings = settings;
  }

  /** The pause then outlasts the debugger's own part in it. */
  prolongPause(): void {
    this.latch.hold(false);
  }

  /** Runs into the heap's limit, with no debugger left to raise it. */
  fillHeap(): void {
    this.leave();
    this.latch.release();
    // Node gives a worker a little more room, and ends it as soon as this call returns.
    const limit = (): number => (isMainThread ? 0 : getHeapStatistics().heap_size_limit);
    for (const [first, ballast] = [limit(), [] as unknown[]]; limit() === first;)
      ballast.push(new Array(10_000).fill(0));
  }

  /** The debugger has all of the process's threads again, after it gave up its port. */
  moved(isStepping: boolean): void {
    this.afterMove = { isStepping };
  }

  /** Lets go of what was kept for the user to look at. */
  endStop(): void {
    this.handles.drop();
    this.throws.release();
  }

  /** The debugger is going away: nothing may wait for it from now on. */
  leave(): void {
    this.keepCoverage();
    this.messenger.close();
    this.endStop();
    this.waiting.cancel();
    this.gates.openAll();
    this.nested.close();
    this.scripts.watch(undefined);
    this.bells.stopListening();
    this.crashes.arm(false);
    this.http.watch(false);
    this.awaits.follow('none');
    this.expectations.allow(false);
    this.requests.listen(undefined);
    this.presence.stop();
    this.runner.hush(false);
    this.keys.restart();
  }

  /** V8 forgets the counts of all blocks as its debugger is turned off. */
  private keepCoverage(): void {
    if (this.loads.isMeasured && this.messenger.isOpen) this.latch.hold(true);
  }

  /** As `detach`, for a debugger that has gone without a word. */
  desert(closesInspector: boolean): void {
    this.stranded.strand();
    this.detach(closesInspector);
  }

  /** As `leave`, for a program that runs on. */
  detach(closesInspector: boolean): void {
    this.leave();
    this.stranded.lookAfter();
    if (this.letGo === closeInspector) this.letGo = undefined;
    if (!closesInspector) return;
    closeInspector();
    // SIGUSR1 opens the inspector both by an interrupt and from the event loop, which a busy program has yet to reach.
    // Node tells nobody of that second opening, so all that can be waited for is a full turn of the loop.
    setImmediate(() => setImmediate(() => this.messenger.isOpen || closeInspector()));
  }

  /** For `quit` in a program that has the debugger inside it. No more of its code runs. */
  quit(status?: number): void {
    // The debugger's session cannot end during this very call, and Node would say that it waits for that.
    closeStderr();
    exitWithoutReport(status ?? Number(process.exitCode ?? 0));
  }

  leaveReportToNode(): void {
    this.crashes.replacesReport = false;
  }

  /** The debugger's code is compiled in the program's realm, so it passes its lists and objects through here. */
  own<Data>(data: Data): Data {
    return ownData(data);
  }

  lend(slot: number, value: unknown): void {
    this.lent[slot] = value;
  }

  borrow(slot: number): unknown {
    return this.lent[slot];
  }

  setVariable(name: string, value: unknown): void {
    this.vars[name] = value;
  }

  /** Sets `$return`, and prints it. For an async function V8 gives the promise, which holds the value by now. */
  returned(value: unknown, isAsync: boolean): string {
    const state = isAsync ? promiseState(value) : undefined;
    this.vars.$return = state?.state === 'fulfilled' ? state.value : value;
    const whole = this.evaluator.format(this.vars.$return, 'normal').text;
    return whole.split('\n').length > MOST_RETURNED_LINES
      ? this.evaluator.format(this.vars.$return, 'glance').text
      : whole;
  }

  /** The same, once the awaiter has been reached: an async function may have returned a promise of its own. */
  returnedByNow(): string | undefined {
    return promiseState(this.vars.$return)?.state === 'fulfilled' ? this.returned(this.vars.$return, true) : undefined;
  }

  /** For `origin`: the value that was last evaluated at the prompt, as an error. It is about to become `$error`. */
  examineLastResult(): ThrowLink[] {
    this.errorOfPresent ??= { value: this.vars.$error };
    return this.throws.examine(this.vars.$_, { kept: this.throws.latestOf(this.vars.$_) });
  }

  leaveOrigin(): void {
    if (this.errorOfPresent) this.vars.$error = this.errorOfPresent.value;
    this.errorOfPresent = undefined;
  }

  /** The first of the class names that fits. */
  classOf(thrown: unknown, names: string[]): string | undefined {
    return names.find((name) => isOfClass(thrown, name));
  }

  // Translated input calls the methods below.

  lost(message: string): never {
    throw new (programBuiltIn('ReferenceError'))(message);
  }

  read(read: () => unknown): unknown {
    return readOrUndefined(read);
  }

  settled(value: unknown, isFresh: boolean): unknown {
    return this.evaluator.settled(value, isFresh);
  }

  global(name: string): unknown {
    if (!(name in programGlobal)) this.lost(`${name} is not defined`);
    return Reflect.get(programGlobal, name);
  }
}
