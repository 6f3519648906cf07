import { setFlagsFromString } from 'node:v8';
import { runInThisContext } from 'node:vm';
import { isMainThread, threadId } from 'node:worker_threads';
import { describeThrown } from '../values/format';
import { propertyNames } from '../values/members';
import { promiseState } from '../values/promise-state';
import { callSites } from './call-sites';
import { Crashes, isOfClass } from './crashes';
import { Evaluator, readOrUndefined } from './evaluator';
import { LoadHook } from './load-hook';
import { Messenger } from './messenger';
import { Observer } from './observer/observer';
import { ProbeHooks } from './probe-hooks';
import { exitWithoutReport, hookAbruptExits, hookProcess } from './process-hooks';
import { AGENT, AGENT_SCRIPT, type AgentSettings, type Awaiter, BINDING, type Identity } from './protocol';
import { ScriptWatcher } from './script-watcher';

/** The debugger's other half, one to each debugged thread. The debugger reaches each part by its name here. */
export class Agent {
  readonly messenger: Messenger;
  readonly evaluator: Evaluator;
  readonly probes: ProbeHooks;
  readonly scripts: ScriptWatcher;
  readonly loads: LoadHook;
  readonly crashes: Crashes;
  readonly observer: Observer;
  readonly vars: Record<string, unknown>;
  /** Values that the debugger has fetched from elsewhere for the next evaluation. */
  private readonly lent: unknown[] = [];
  private settings: AgentSettings = { colors: false, width: 80, basename: false };

  /** `letGo` disconnects the debugger as the process ends. */
  constructor(binding: (payload: string) => void, letGo: () => void) {
    const settings = (): AgentSettings => this.settings;
    const messenger = (this.messenger = new Messenger(binding));
    this.evaluator = new Evaluator(settings, () => messenger.send({ type: 'evaluated' }));
    this.vars = this.evaluator.vars;
    this.probes = new ProbeHooks(messenger, this.evaluator, settings);
    this.observer = new Observer(this.evaluator, this.probes, messenger);
    this.loads = new LoadHook((text) => messenger.send({ type: 'warning', text }));
    this.crashes = new Crashes(messenger);
    this.scripts = new ScriptWatcher((scriptId) => {
      if (!this.evaluator.isBusy) messenger.hold({ type: 'compiled', scriptId });
    });
    const leave = (): void => {
      this.leave();
      letGo();
    };
    hookAbruptExits(leave);
    hookProcess({
      emitted: (event, args, wasHandled) => this.crashes.emitted(event, args, wasHandled),
      exiting: () => {
        leave();
        if (this.crashes.isReported && isMainThread) exitWithoutReport();
      },
    });
  }

  identify(): Identity {
    return { pid: process.pid, threadId, nodeMajor: parseInt(process.versions.node) };
  }

  configure(settings: AgentSettings): void {
    this.settings = settings;
  }

  /** The debugger is going away: nothing may wait for it from now on. */
  leave(): void {
    this.messenger.close();
    this.scripts.watch('none');
    this.crashes.arm(false);
  }

  diesOf(signal: NodeJS.Signals): boolean {
    return (
      !/^SIG(USR1|PIPE|CHLD|WINCH|URG|CONT|STOP|TSTP|TT..|INFO|XFSZ)$/.test(signal) &&
      process.listenerCount(signal) === 0
    );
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
    return this.evaluator.format(this.vars.$return, 'normal').text;
  }

  propertyNames(value: unknown): string[] {
    return propertyNames(value);
  }

  describeThrown(thrown: unknown): string {
    return describeThrown(thrown);
  }

  /** The first of the class names that fits. */
  classOf(thrown: unknown, names: string[]): string | undefined {
    return names.find((name) => isOfClass(thrown, name));
  }

  /** The async functions that wait for the running one. V8 knows these at no cost to the program. */
  awaiters(): Awaiter[] {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks where the stack starts
    const sites = callSites(Infinity, this.awaiters).filter((site) =>
      (site as unknown as { isAsync(): boolean }).isAsync(),
    );
    return sites.flatMap((site, index) => {
      const [url, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
      if (!url || !line || !column) return [];
      const functionName = site.getFunctionName() ?? '';
      return [{ url, lineNumber: line - 1, columnNumber: column - 1, functionName, isDirect: index === 0 }];
    });
  }

  // Translated input calls the three below.

  read(read: () => unknown): unknown {
    return readOrUndefined(read);
  }

  settled(value: unknown, isFresh: boolean): unknown {
    return this.evaluator.settled(value, isFresh);
  }

  global(name: string): unknown {
    if (!(name in globalThis)) throw new ReferenceError(`${name} is not defined`);
    return Reflect.get(globalThis, name);
  }
}

/** Installs the agent in this thread, if a debugger has prepared the thread for one. */
export function installAgent(letGo: () => void): Agent | undefined {
  const binding = Reflect.get(globalThis, BINDING) as ((payload: string) => void) | undefined;
  if (!binding) return undefined;
  Reflect.deleteProperty(globalThis, BINDING);
  // Optimised code forgets a variable after its last use, and Node 20 then shows `undefined` for it. The top compiler
  // can be told not to, and the middle one cannot.
  if (isMainThread) setFlagsFromString('--no-analyze-environment-liveness --no-maglev');
  const agent = new Agent(binding, letGo);
  (runInThisContext(`let ${AGENT}; (agent) => { ${AGENT} = agent; }`, AGENT_SCRIPT) as (agent: Agent) => void)(agent);
  return agent;
}
