import { ProtocolError } from '../../inspector';
import { isFunction, isInTryBlock, type Node, type Span, withoutGates } from '../../sources';
import { remember } from '../../support/lazy';
import type { SkipRules } from '../model/skip-rules';
import type { FrameCode } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';

const OFTEN = 5;
const FARTHEST_HANDLER = 10;

/** The functions that throw often. V8 can be told to pass over their caught throws, and still pause for all others. */
export class MutedThrowers {
  private readonly counts = new Map<Script, Map<Node, number>>();

  constructor(
    private readonly thread: Thread,
    private readonly skip: SkipRules,
  ) {}

  /** From Node 22 on, V8 passes over a throw only if it may pass over each call up to the handler. False if it cannot. */
  async count({ frames }: Pause): Promise<boolean> {
    const passed: [Script, Node][] = [];
    for (const frame of frames.slice(0, FARTHEST_HANDLER)) {
      const at = (await frame.isUsers(this.skip)) ? frame.at : undefined;
      const node = frame.body?.node;
      if (!at || !node || !this.mayMute(at.script) || !isMutable(at, node)) return false;
      passed.push([at.script, node]);
      if (this.thread.identity?.nodeMajor !== 20 && !isInTryBlock(at.code, at.offset)) continue;
      for (const [script, each] of passed) {
        const counts = remember(this.counts, script, () => new Map<Node, number>());
        counts.set(each, (counts.get(each) ?? 0) + 1);
      }
      return true;
    }
    return false;
  }

  apply(isMuting: boolean): void {
    const { thread } = this;
    for (const [script, counts] of this.counts) {
      const { code } = script;
      // Stepping has given the script ranges of its own.
      if (!code || script.passedOver.length > 0) continue;
      const often = isMuting && this.mayMute(script) ? [...counts].filter(([, count]) => count >= OFTEN) : [];
      const positions = bordersOf(often.map(([node]) => node)).map((offset) => script.locationOf(code, offset));
      thread.keepInStep(`muted ${script.id}`, positions, () =>
        thread.connection
          .send('Debugger.setBlackboxedRanges', { scriptId: script.id, positions })
          .catch((error: unknown) => {
            if (!(error instanceof ProtocolError)) throw error;
            // The script has been collected.
            this.counts.delete(script);
          }),
      );
    }
  }

  /** Some breakpoints are reached by a step, which would pass over the function too. */
  private mayMute(script: Script): boolean {
    return !this.thread.probes.hasStopsIn(script);
  }
}

/** V8 would ignore `debugger` in it. And with only an async function on the stack, it would pass over a crash too. */
function isMutable({ code }: FrameCode, node: Node): boolean {
  return isFunction(node) && !node.async && !withoutGates(code.text.slice(node.start, node.end)).includes('debugger');
}

/** Where ranges that hold the spans start and end, in order. V8 wants a range to start before its function does. */
function bordersOf(spans: Span[]): number[] {
  const borders: number[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const lastEnd = borders.at(-1) ?? -1;
    if (start - 1 > lastEnd || borders.length === 0) borders.push(Math.max(0, start - 1), end);
    else borders[borders.length - 1] = Math.max(lastEnd, end);
  }
  return borders;
}
