import { unlessThereIsOne } from '../../inspector';
import { type FailureSite, failureSitesIn, type RunnerName, runnerOf } from '../../support/runners';
import { codeFor } from '../v8/agent-handle';
import type { Pause } from '../v8/pause';
import { type Script, unlessCollected } from '../v8/script';
import type { Thread } from '../v8/thread';

/** Breakpoints where a thread's test runner records a failure. V8 finds the places, so no large file is fetched. */
export class RunnerProbes {
  /** The runner whose code the thread has loaded. */
  runner?: RunnerName;
  private readonly breakpointIds = new Set<string>();
  private readonly noted = new WeakSet<Script>();

  constructor(private readonly thread: Thread) {}

  get hasAny(): boolean {
    return this.breakpointIds.size > 0;
  }

  isAt({ event }: Pause): boolean {
    return event.hitBreakpoints?.some((id) => this.breakpointIds.has(id)) === true;
  }

  /** True the first time for a script that `bind` has work in. */
  note(script: Script): boolean {
    if (this.noted.has(script)) return false;
    this.noted.add(script);
    const runner = this.runner ? undefined : runnerOf(script.url);
    if (runner) this.thread.inBackground(this.thread.agent.call('failures.expectTests'));
    this.runner ??= runner;
    return failureSitesIn(script.url).length > 0;
  }

  bindLoaded(): Promise<void> {
    return this.bind([...this.thread.scripts.values()].filter((script) => this.note(script)));
  }

  async bind(scripts: Script[]): Promise<void> {
    const bindAll = (script: Script): Promise<void>[] =>
      failureSitesIn(script.url).map(([runner, site]) => this.bindSite(script, runner, site).catch(unlessCollected));
    await Promise.all(scripts.flatMap(bindAll));
  }

  private async bindSite(script: Script, runner: RunnerName, { code, gives, below = 0 }: FailureSite): Promise<void> {
    const { connection, agent } = this.thread;
    const search = { scriptId: script.id, query: code.source, isRegex: true, caseSensitive: true };
    for (const { lineNumber, lineContent } of (await connection.send('Debugger.searchInContent', search)).result) {
      const match = code.exec(lineContent);
      if (!match) continue;
      await agent.enter(script.contextId);
      const given = gives.replace(/\$(\d)/g, (_, group: string) => match[Number(group)] ?? '');
      const set = await connection
        .send('Debugger.setBreakpoint', {
          location: { scriptId: script.id, lineNumber: lineNumber + below, columnNumber: below ? 0 : match.index },
          condition: `${codeFor('failures.reported')}('${runner}', ${given})`,
        })
        .catch(unlessThereIsOne);
      if (set) this.breakpointIds.add(set.breakpointId);
    }
  }
}
