import type { WatchedScripts } from '../agent/script-watcher';
import { isDependency } from '../sources/paths';
import { Binder, ownerOf } from './binder';
import { hookCompilers } from './load-hooks';
import type { Breakpoint, Plan } from './plan';
import type { Script } from './script';
import { isMachinery } from './skip-rules';
import type { Thread } from './thread';

const REMOTE_EVALUATION_LIMIT = 10_000;

const instrumenters = new WeakMap<Thread, Instrumenter>();

export function instrumenterOf(thread: Thread): Instrumenter {
  return instrumenters.get(thread) as Instrumenter;
}

/** Keeps one thread's probes and its agent in step with the plan. */
export class Instrumenter {
  private readonly binder: Binder;
  /** For each owner of probes, the state of the plan that they were made for. */
  private readonly versions = new Map<string, string>();
  private queue: Promise<unknown> = Promise.resolve();
  private unbound: Script[] = [];
  private hasLoadHooks = false;
  private catchesEntries = false;

  constructor(
    private readonly thread: Thread,
    private readonly plan: Plan,
  ) {
    this.binder = new Binder(thread, plan);
    instrumenters.set(thread, this);
  }

  scriptParsed(script: Script): void {
    if (this.versions.size === 0 || isMachinery(script.path)) return;
    if (this.unbound.push(script) === 1) this.thread.inBackground(this.enqueue(() => this.bindNewScripts()));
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
      const stale = [...this.versions.keys()].filter(
        (owner) => wanted.get(owner)?.version !== this.versions.get(owner),
      );
      for (const owner of stale) {
        this.thread.probes.clear(owner);
        this.versions.delete(owner);
      }
      const fresh = [...wanted].filter(([owner]) => !this.versions.has(owner));
      for (const [owner, { version }] of fresh) this.versions.set(owner, version);
      const scripts =
        fresh.length > 0 ? [...this.thread.scripts.values()].filter(({ path }) => !isMachinery(path)) : [];
      await Promise.all([this.hookLoaders(), ...fresh.flatMap(([, { bind }]) => scripts.map(bind))]);
      await this.thread.probes.apply();
    });
  }

  /** Whether to pause wherever the user's code starts or resumes. */
  catchEntries(isWanted: boolean): Promise<unknown> {
    this.catchesEntries = isWanted;
    return this.refresh();
  }

  private async bindNewScripts(): Promise<void> {
    const scripts = this.unbound.splice(0);
    const owners = [...this.wantedOwners()].filter(([owner]) => this.versions.has(owner));
    await Promise.all(owners.flatMap(([, { bind }]) => scripts.map(bind)));
    await this.thread.probes.apply();
  }

  private wantedOwners(): Map<string, { version: string; bind: (script: Script) => Promise<void> }> {
    const { plan, binder } = this;
    const owners = new Map<string, { version: string; bind: (script: Script) => Promise<void> }>();
    const { probes } = this.thread;
    probes.defersAll = plan.catchpoints.size > 0 && !probes.mutesThrows;
    const context = [plan.promptNames.size, probes.defersAll];
    for (const breakpoint of plan.activeBreakpoints()) {
      const { condition, log, ignoreCount } = breakpoint;
      const version = JSON.stringify(
        condition === undefined && log === undefined ? '' : [condition, ignoreCount > 0, context],
      );
      owners.set(ownerOf(breakpoint), { version, bind: (script) => binder.bindBreakpoint(breakpoint, script) });
    }
    const lineWork = plan.lineWork();
    if (lineWork !== undefined) {
      const version = JSON.stringify([lineWork, plan.preferences.skip, context]);
      owners.set('lines', { version, bind: (script) => binder.bindLines(script) });
    }
    if (plan.entryPath !== undefined && !plan.ignoresStops)
      owners.set('entry', { version: '', bind: (script) => binder.bindEntry(script) });
    if (this.catchesEntries) owners.set('entries', { version: '', bind: (script) => binder.bindEntries(script) });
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
    const { keepVariables, postMortem } = plan.preferences;
    this.configurePrinting();
    // A failure before the first line gets a short message, with or without post-mortem.
    const wantsCrashes = postMortem || plan.entryPath !== undefined;
    thread.keepInStep('crashes', wantsCrashes, (value) => thread.agent.call('crashes.arm', value));
    thread.keepInStep('literal', true, () => thread.agent.call('loads.compileLiterally'));
    if (thread.link.isWaiting)
      thread.keepInStep('keepvars', keepVariables, (value) => thread.agent.call('loads.configure', value));
    thread.keepInStep('watched', this.watchedScripts(), (value) => thread.agent.call('scripts.watch', value));
  }

  private watchedScripts(): WatchedScripts {
    const { plan } = this;
    const breakpoints = plan.activeBreakpoints();
    const needsUserCode = plan.lineWork() !== undefined || this.catchesEntries || plan.entryPath !== undefined;
    if (breakpoints.length === 0 && !needsUserCode) return 'none';
    return breakpoints.some(mayBeInDependency) || !plan.skip.skipsAllDependencies ? 'all' : 'own';
  }

  private async hookLoaders(): Promise<void> {
    if (this.hasLoadHooks || !this.plan.preferences.keepVariables || !this.thread.link.isWaiting) return;
    this.hasLoadHooks = true;
    await hookCompilers(this.thread.connection);
  }

  private enqueue(work: () => Promise<void>): Promise<void> {
    const done = this.queue.then(work);
    // Whoever asked for the work hears of its failure. The work after it goes ahead all the same.
    this.queue = Promise.allSettled([done]);
    return done;
  }
}

function mayBeInDependency({ location: { file } }: Breakpoint): boolean {
  return file !== undefined && (!file.startsWith('/') || isDependency(file));
}
