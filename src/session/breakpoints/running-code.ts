import type { BelledFile } from '../../protocol';
import { type CompiledScript, type Node, offsetAfter, pathOfUrl, runnerAt } from '../../sources';
import { remember } from '../../support/lazy';
import type { CallShape } from '../v8/frame';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';

const USUAL_FUNCTION = 300;

/** A function of a script, or with no node all of it. */
export interface Part {
  script: Script;
  node?: Node;
}

const loadedEarlier = new WeakSet<Script>();

/** Whether the script was there before the work for every line, and so was not held for that. */
export function mayHaveRun(script: Script): boolean {
  return loadedEarlier.has(script) || script.replaced !== undefined;
}

/** Tells which of a thread's loaded code needs probes now, for work that is meant for every line of the user's. */
export class RunningCode {
  /** The scripts whose functions ring as they run, and the parts of each that have been handed out. */
  private readonly belled = new Map<Script, Set<Node | undefined>>();
  private byName = new Map<string, Script[]>();

  constructor(private readonly thread: Thread) {}

  get isListening(): boolean {
    return this.belled.size > 0;
  }

  /** Starts afresh. Gives all that could run without a bell: the scripts and functions that have none, and the stack. */
  async listen(scripts: Script[]): Promise<Part[]> {
    this.belled.clear();
    for (const script of scripts) loadedEarlier.add(script);
    // With nothing loaded, each script will be set up whole as it comes.
    if (scripts.length === 0) return [];
    const { files, running } = await this.thread.agent.call('bells.listen');
    this.byName = groupByName(scripts);
    for (const script of belledAmong(this.byName, files)) this.belled.set(script, new Set());
    const parts = await Promise.all([
      ...files.flatMap(({ url, silent }) => silent.map((start) => this.rung([url], start))),
      ...running.flatMap(({ url, offset }) => this.named(url).map((script) => this.take(script, () => offset))),
    ]);
    return [...scripts.filter((script) => !this.belled.has(script)).map((script) => ({ script })), ...parts.flat()];
  }

  /** About how many characters of code `listen` would give. */
  async sizeOfSilent(scripts: Script[], isSkipped: (path: string) => boolean): Promise<number> {
    const files = await this.thread.agent.call('bells.list');
    const belled = new Set(belledAmong(groupByName(scripts), files));
    const sizes = [
      ...scripts.map((script) => (belled.has(script) || script.isAllOf(isSkipped) ? 0 : script.length)),
      ...files.map(({ silent }) => silent.length * USUAL_FUNCTION),
    ];
    return sizes.reduce((sum, size) => sum + size, 0);
  }

  stop(): void {
    if (this.byName.size > 0) this.thread.inBackground(this.thread.agent.call('bells.stopListening'));
    this.belled.clear();
    this.byName.clear();
  }

  /** `start` is that of the function before the transform. */
  async rung(urls: string[], start: number): Promise<Part[]> {
    const scripts = urls.flatMap((url) => this.named(url));
    return (
      await Promise.all(
        scripts.map((script) => this.take(script, ({ insertions }) => offsetAfter(insertions, start) + 1)),
      )
    ).flat();
  }

  /** For a pause. A bell that rang later would give the function probes in the middle of a step, and that ends the step. */
  async paused(calls: CallShape[]): Promise<Part[]> {
    const parts = calls.flatMap(({ location }) => {
      const script = this.thread.scripts.get(location.scriptId);
      return script && this.belled.has(script) ? this.take(script, (code) => script.offsetOf(code, location)) : [];
    });
    return (await Promise.all(parts)).flat();
  }

  /** The part at an offset, unless it has been handed out before. */
  private async take(script: Script, offsetIn: (code: CompiledScript) => number): Promise<Part[]> {
    const taken = this.belled.get(script);
    if (!taken || taken.has(undefined)) return [];
    const code = await script.load();
    const node = runnerAt(code.syntax().program, offsetIn(code));
    return taken.size < taken.add(node).size ? [{ script, node }] : [];
  }

  private named(url: string): Script[] {
    return this.byName.get(pathOfUrl(url)) ?? [];
  }
}

function belledAmong(byName: Map<string, Script[]>, files: BelledFile[]): Script[] {
  return files.flatMap(({ url, loads }) => {
    const named = byName.get(pathOfUrl(url)) ?? [];
    // If a file has been compiled more often than it has run to its end, nothing tells the copies apart.
    return named.length <= loads ? named.filter(({ replaced }) => !replaced) : [];
  });
}

function groupByName(scripts: Script[]): Map<string, Script[]> {
  const groups = new Map<string, Script[]>();
  for (const script of scripts) remember(groups, pathOfUrl(script.url), () => []).push(script);
  return groups;
}
