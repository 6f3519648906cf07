import { type Body, checkpointAround, isHarmedByCondition, isPlainlyOwn } from '../../sources';
import { remember } from '../../support/lazy';
import { callCode } from './agent-handle';
import type { Frame, FrameCode } from './frame';
import type { Thread } from './thread';

const REACH = 2000;

const lastLocations = new WeakMap<Body, Promise<number | undefined>>();

/**
 * When the last breakpoint of a function goes, V8 drops its instrumented bytecode. A frame that is paused in it runs on
 * in the dropped copy, where it misses steps and breakpoints, and may abort the process. So the paused function keeps
 * one breakpoint that never stops, at its end, where that is reached least often.
 */
export class Anchor {
  private held?: { frame: Frame; breakpointId: string };
  private leaving?: string;

  constructor(private readonly thread: Thread) {
    thread.connection.on('Debugger.resumed', () => {
      this.remove(this.leaving);
      this.leaving = undefined;
    });
  }

  /** Call this at a pause, before any breakpoint may be removed. */
  async holdIn(frame: Frame): Promise<void> {
    if (this.held?.frame.isSameFunction(frame)) return;
    this.drop();
    const at = frame.script?.code && (await frame.load());
    const offset = at && frame.body && (await lastLocation(at, frame.body));
    if (!at || offset === undefined || (await frame.names()).abortsOnEvaluation) return;
    const condition = this.conditionAt(at, frame.body as Body, offset);
    const breakpointId = await at.script.breakBesideProbes(at.code, offset, condition);
    if (breakpointId !== undefined) this.held = { frame, breakpointId };
  }

  /** Call this before the thread moves on from `top`. A step needs the anchor to stay: its end would end the step. */
  release(top: Frame | undefined, isStep: boolean): void {
    const { held } = this;
    const isInside = top !== undefined && held?.frame.isSameFunction(top);
    if (!held || (isInside && isStep)) return;
    this.held = undefined;
    if (isInside) this.leaving = held.breakpointId;
    else this.remove(held.breakpointId);
  }

  /** At once, as for a script that is about to change. */
  drop(): void {
    this.remove(this.held?.breakpointId);
    this.held = undefined;
  }

  /** Where a condition would do harm, there is none, and the pause is passed over. */
  private conditionAt({ code }: FrameCode, body: Body, offset: number): string {
    if (isHarmedByCondition(code, body, offset)) return '';
    return this.thread.probes.mutesThrows ? callCode('probes.isThrowing', offset) : 'false';
  }

  private remove(breakpointId: string | undefined): void {
    const { thread } = this;
    if (breakpointId !== undefined)
      thread.inBackground(thread.connection.send('Debugger.removeBreakpoint', { breakpointId }));
  }
}

/** Short of the function's very end, where V8 would look in the function around it. Else the frame's own place. */
async function lastLocation({ script, code, offset }: FrameCode, body: Body): Promise<number> {
  const last = await remember(lastLocations, body, async () => {
    const { start, end } = body.node;
    const locations = await script.breakLocations({ start: Math.max(start, end - REACH), end });
    return locations.findLast((each) => isPlainlyOwn(body, each) && !checkpointAround(code, each.offset))?.offset;
  });
  return Math.max(last ?? offset, offset);
}
