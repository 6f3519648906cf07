import { isAbsolute } from 'node:path';
import type { LoadSettings, WatchedScripts } from '../../agent';
import { isDependency, type Node } from '../../sources';
import { lazy } from '../../support/lazy';
import { isMachinery } from '../../support/machinery';
import { RunnerProbes } from '../failures/runner-probes';
import type { Plan } from '../model/plan';
import type { Breakpoint } from '../model/requests';
import { dropBaselineCode } from '../v8/baseline-code';
import type { CallShape } from '../v8/frame';
import type { Script } from '../v8/script';
import { mayHold } from '../v8/script-index';
import type { Thread } from '../v8/thread';
import { Binder, ownerOf } from './binder';
import { hookCompilers } from './load-hooks';
import { workOf } from './probe-code';
import { type Part, RunningCode } from './running-code';

const REMOTE_EVALUATION_LIMIT = 10_000;

/** Which ways into the user's code are to pause: `new` are those in the scripts that load from now on. */
export type EntryScope = 'none' | 'new' | 'generators' | 'all';

/** Who has probes in the scripts. */
interface Owner {
  /** The state of the plan that they were made for. */
  version: string;
  breakpoint?: Breakpoint;
  skipsLoaded?: boolean;
  /** It is meant for all of the user's code, and so is bound to a loaded function only when that runs. */
  followsRun?: boolean;
  bind: (script: Script, only?: Node) => Promise<void>;
}

/** Keeps one thread's probes and its agent in step with the plan. */
export class Instrumenter {
  /** Only once it is needed, as a program that nobody steps through is faster with that code. */
  readonly dropBaselineCode = lazy(() => dropBaselineCode(this.thread));
  readonly runnerProbes: RunnerProbes;
  readonly running: RunningCode;
  private readonly binder: Binder;
  private readonly owners = new Map<string, Owner>();
  private queue: Promise<unknown> = Promise.resolve();
  private unbound: Script[] = [];
  private hasLoadHooks = false;
  /** Whether a stop has been expected. A run that never stops is spared the checkpoints that only a prompt could use. */
  private isOnStandby = false;
  private entries: EntryScope = 'none';

  constructor(
    private readonly thread: Thread,
    private readonly plan: Plan,
  ) {
    this.binder = new Binder(thread, plan);
    this.running = new RunningCode(thread);
    this.runnerProbes = new RunnerProbes(thread);
  }

  scriptParsed(script: Script): void {
    if (this.plan.watchesFailures && this.runnerProbes.note(script))
      this.thread.inBackground(this.enqueue(() => this.runnerProbes.bind([script])));
    if (isMachinery(script.path)) return;
    this.plan.bindings.noteScript(script);
    // A way in that the hooks do not cover.
    if (this.hasLoadHooks) this.keepValuesExact();
    if (this.owners.size === 0) return;
    if (this.unbound.push(script) === 1) this.thread.inBackground(this.enqueue(() => this.bindNewScripts()));
  }

  /** Gives a script its probes again, after it has lost them to a live edit. */
  rebind(script: Script): Promise<unknown> {
    this.unbound.push(script);
    return this.enqueue(() => this.bindNewScripts());
  }

  /** Resolves once the scripts reported so far have their probes. */
  settled(): Promise<unknown> {
    return this.queue;
  }

  /** Brings the thread up to date with whatever has changed in the plan. */
  refresh(): Promise<unknown> {
    return this.enqueue(async () => {
      this.configureAgent();
      const wanted = this.wantedOwners();
      for (const [name, owner] of this.owners) {
        if (wanted.get(name)?.version === owner.version) continue;
        this.thread.probes.clear(name);
        this.owners.delete(name);
        if (owner.breakpoint) this.wish(owner.breakpoint.id);
      }
      const fresh = [...wanted].filter(([name]) => !this.owners.has(name));
      for (const [name, owner] of fresh) {
        this.owners.set(name, owner);
        if (owner.breakpoint) this.wish(owner.breakpoint.id, owner.breakpoint);
      }
      const scripts =
        fresh.length > 0 ? [...this.thread.scripts.values()].filter(({ path }) => !isMachinery(path)) : [];
      if (scripts.length > 0) await this.dropBaselineCode();
      const forLoaded = fresh.map(([, owner]) => owner).filter(({ skipsLoaded }) => !skipsLoaded);
      if (this.followers().length === 0) this.running.stop();
      await Promise.all([
        this.hookLoaders(),
        this.plan.watchesFailures && this.runnerProbes.bindLoaded(),
        this.bind(
          forLoaded.filter(({ followsRun }) => !followsRun),
          scripts,
        ),
        forLoaded.some(({ followsRun }) => followsRun) &&
          this.running.listen(scripts).then((parts) => this.bindParts(parts)),
      ]);
      await this.thread.probes.apply();
    });
  }

  /** Pauses wherever the user's code starts or resumes. */
  catchEntries(scope: EntryScope): Promise<unknown> {
    this.entries = scope;
    return this.refresh();
  }

  /** A function has rung, and is about to run. */
  rung(urls: string[], start: number): Promise<unknown> {
    return this.enqueue(async () => this.bindParts(await this.running.rung(urls, start)));
  }

  /** Call this at each pause, before any step. */
  async paused(calls: CallShape[]): Promise<void> {
    if (this.running.isListening) await this.enqueue(async () => this.bindParts(await this.running.paused(calls)));
  }

  private followers(): Owner[] {
    return [...this.owners.values()].filter(({ followsRun }) => followsRun);
  }

  private async bindParts(parts: Part[]): Promise<void> {
    if (parts.length === 0) return;
    const owners = this.followers();
    await Promise.all(parts.flatMap(({ script, node }) => owners.map(({ bind }) => bind(script, node))));
    await this.thread.probes.apply();
  }

  private async bindNewScripts(): Promise<void> {
    await this.bind([...this.owners.values()], this.unbound.splice(0));
    await this.thread.probes.apply();
  }

  /** A breakpoint that names its file is tried only on the scripts that have a source of that name. */
  private async bind(owners: Owner[], scripts: Script[]): Promise<void> {
    const work = owners.flatMap(({ breakpoint, bind }) => {
      const file = breakpoint?.location.file;
      return (file === undefined ? scripts : scripts.filter((script) => mayHold(script, file))).map((script) =>
        bind(script),
      );
    });
    await Promise.all(work);
  }

  private wantedOwners(): Map<string, Owner> {
    const { plan, binder } = this;
    const owners = new Map<string, Owner>();
    const { probes } = this.thread;
    probes.defersAll = (plan.catchpoints.size > 0 || plan.watchesFailures) && !probes.mutesThrows;
    const context = [plan.promptVariables.declared.size, probes.defersAll];
    for (const breakpoint of plan.activeBreakpoints()) {
      const { condition, log, ignoreCount } = breakpoint;
      const version = JSON.stringify(
        condition === undefined && log === undefined ? '' : [condition, ignoreCount > 0, context],
      );
      owners.set(ownerOf(breakpoint), {
        version,
        breakpoint,
        bind: (script) => binder.bindBreakpoint(breakpoint, script),
      });
    }
    const lineWork = plan.lineWork();
    if (lineWork !== undefined) {
      const version = JSON.stringify([lineWork, plan.preferences.skip, context]);
      owners.set('lines', { version, followsRun: true, bind: (script, only) => binder.bindLines(script, only) });
    }
    if (plan.entryPath !== undefined && !plan.ignoresStops)
      owners.set('entry', { version: '', bind: (script) => binder.bindEntry(script) });
    if (this.entries !== 'none')
      owners.set('entries', {
        version: this.entries,
        skipsLoaded: this.entries === 'new',
        followsRun: this.entries === 'all',
        bind: (script, only) =>
          this.entries === 'generators' ? binder.bindGenerators(script) : binder.bindEntries(script, only),
      });
    return owners;
  }

  configurePrinting(): void {
    const { thread } = this;
    const { colors, width, basename } = this.plan.preferences;
    const { output, interruptEvaluation } = thread.link;
    const evaluationLimit = interruptEvaluation ? undefined : REMOTE_EVALUATION_LIMIT;
    const settings = { colors, width, basename, output, evaluationLimit };
    thread.keepInStep('settings', settings, (value) => thread.agent.call('agent.configure', value));
  }

  private configureAgent(): void {
    const { thread, plan } = this;
    const { postMortem } = plan.preferences;
    this.configurePrinting();
    // A failure before the first line gets a short message, with or without post-mortem.
    const wantsCrashes = postMortem || plan.entryPath !== undefined;
    thread.keepInStep('crashes', wantsCrashes, (value) => thread.agent.call('crashes.arm', value));
    if (thread.link.isWaiting) this.configureLoads();
    // An earlier debugger may have left some armed.
    else thread.keepInStep('disarmed', true, () => thread.agent.call('probes.disarmAll'));
    thread.keepInStep('watched', this.watchedScripts(), (value) => thread.agent.call('scripts.watch', value));
    // Once it is on, it stays so: a request may be under way.
    if (plan.watchesFailures) thread.keepInStep('http', true, () => thread.agent.call('http.watch', true));
  }

  private configureLoads(): void {
    const { thread, plan } = this;
    const { checkpoints, keepVariables } = plan.preferences;
    this.isOnStandby ||= plan.entryPath !== undefined || plan.expectsStop();
    const standby = keepVariables && this.isOnStandby && !plan.ignoresStops ? 'standby' : 'none';
    const lines: LoadSettings['lines'] = !checkpoints ? 'none' : plan.fitsCheckpoints() ? 'needed' : standby;
    thread.probes.mayHaveCheckpoints ||= lines !== 'none';
    const settings = {
      keepVariables,
      forFailures: plan.watchesFailures,
      lines,
      promptNames: [...plan.promptVariables.names()],
    };
    thread.keepInStep('loads', settings, (value) => thread.agent.call('loads.configure', value));
  }

  /** Tells the agent what to compile in for a breakpoint, in the files that have yet to load. */
  private wish(id: number, breakpoint?: Breakpoint): void {
    const { thread } = this;
    const work = breakpoint && this.plan.preferences.checkpoints ? workOf(breakpoint) : undefined;
    if (!thread.link.isWaiting || (!work && !thread.probes.mayHaveCheckpoints)) return;
    thread.probes.mayHaveCheckpoints = true;
    thread.inBackground(
      thread.agent.call('loads.wish', id, breakpoint && work && { ...work, location: breakpoint.location }),
    );
  }

  private watchedScripts(): WatchedScripts | undefined {
    const { plan, entries } = this;
    const { skipsAllDependencies } = plan.skip;
    const paths = plan.activeBreakpoints().map(({ location }) => location.file);
    const needsUserCode =
      plan.lineWork() !== undefined ||
      entries === 'new' ||
      entries === 'all' ||
      paths.includes(undefined) ||
      plan.entryPath !== undefined ||
      (plan.watchesFailures && !this.thread.hasUserCode);
    if (!needsUserCode && paths.length === 0 && !plan.watchesFailures) return undefined;
    const files = paths
      .filter((path) => path !== undefined)
      .map((path) => ({
        path,
        mayBeInDependency: !skipsAllDependencies || !isAbsolute(path) || isDependency(path),
      }));
    return {
      every: !needsUserCode ? 'none' : skipsAllDependencies ? 'own' : 'all',
      files,
      runners: plan.watchesFailures,
    };
  }

  private async hookLoaders(): Promise<void> {
    const isNeeded = this.plan.preferences.keepVariables || this.thread.probes.mayHaveCheckpoints;
    if (this.hasLoadHooks) return;
    this.hasLoadHooks = isNeeded && this.thread.link.isWaiting;
    // With hooks, the agent does that by itself, just before the first of the program's files is compiled.
    if (!this.hasLoadHooks || !(await hookCompilers(this.thread.connection))) this.keepValuesExact();
  }

  private keepValuesExact(): void {
    const { thread } = this;
    thread.keepInStep('exact', true, () => thread.agent.call('agent.keepValuesExact'));
  }

  private enqueue(work: () => Promise<void>): Promise<void> {
    const done = this.queue.then(work);
    // Whoever asked for the work hears of its failure. The work after it goes ahead all the same.
    this.queue = Promise.allSettled([done]);
    return done;
  }
}
