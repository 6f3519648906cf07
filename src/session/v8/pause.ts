import type { Protocol } from 'devtools-protocol';
import type { Awaiter } from '../../protocol';
import { isFunction, type LineStop, pathOfUrl } from '../../sources';
import { lazy, remember } from '../../support/lazy';
import type { SkipRules } from '../model/skip-rules';
import { firstUserFrame, Frame, isSameLocation } from './frame';
import { NET, type ProbeHit } from './probes';
import { lineStopAt } from './script-index';
import type { Thread } from './thread';

const DEEP = 1000;
const deepFrames = new WeakMap<Thread, Protocol.Debugger.CallFrame[][]>();

const AWAITING = { kind: 'gone', reason: 'V8 does not show the variables of an async caller' } as const;

/** The pause is at the gate of the statement that it shows. With a ticket, its call has waited there. */
export interface AtGate {
  ticket?: number;
  /** Where V8 is about to pause for that statement. Absent if the gate comes after it. */
  leadsTo?: Protocol.Debugger.Location;
}

/** One pause of V8. Most are never shown to the user. */
export class Pause {
  readonly frames: Frame[];
  readonly top: Frame;
  hit?: ProbeHit;
  gate?: AtGate;
  /** V8 was asked for it while the thread ran. From such a pause it says that it restarts a frame, and only steps. */
  isInterrupt = false;
  /** The end of a step that only led up to a probe, in place of a longer move. */
  isDetour = false;
  /** The async functions that wait for this stack. */
  readonly awaiters = lazy(async () => framesOfAwaiters(this.thread, await this.thread.agent.call('agent.awaiters')));

  constructor(
    readonly thread: Thread,
    readonly event: Protocol.Debugger.PausedEvent,
  ) {
    if (event.callFrames.length > DEEP) dropScopesOnResume(thread, event.callFrames.slice(DEEP));
    this.frames = event.callFrames.map((callFrame) => new Frame(thread, callFrame, { kind: 'live', callFrame }));
    this.top = this.frames[0] ?? globalFrame(thread);
    for (const { input, depth } of thread.nested)
      Object.assign(this.frameAtDepth(depth) ?? {}, { heading: `debug ${input}` });
    this.hit = thread.probes.hit(event.hitBreakpoints);
  }

  get depth(): number {
    return this.frames.length;
  }

  get isThrow(): boolean {
    return this.event.reason === 'exception' || this.event.reason === 'promiseRejection';
  }

  get isAtNet(): boolean {
    return this.hit?.owners.some((owner) => owner.startsWith(NET)) === true;
  }

  /** The pause of --inspect-brk. */
  get isAtStart(): boolean {
    return (this.event.reason as string) === 'Break on start';
  }

  /** Whether something other than the end of a step may have caused it. */
  get isIncidental(): boolean {
    return this.isThrow || this.isDetour || this.hit !== undefined || this.isAtStart || this.event.reason === 'OOM';
  }

  /** The frame that has `depth` frames up to and including itself. */
  frameAtDepth(depth: number): Frame | undefined {
    return this.frames[this.depth - depth];
  }

  nearestUserFrame(skip: SkipRules, from = 0): Promise<Frame | undefined> {
    return firstUserFrame(this.frames.slice(from), skip);
  }

  async lineStop(): Promise<LineStop | undefined> {
    const at = this.isThrow ? undefined : await this.top.load();
    if (!at || this.top.isMisplaced) return undefined;
    const stop = await lineStopAt(at.script, at.code, at.offset, this.top.isReturning);
    // In `a => b => b?.c` both arrows return at one offset.
    const owner = this.top.body?.node;
    return stop?.isAtReturn && owner?.type === 'ArrowFunctionExpression' && isFunction(owner.body) ? undefined : stop;
  }

  /** Who started the task that runs now. V8 records that only on request, but always knows who awaits it. */
  async asyncCallers(): Promise<Frame[]> {
    const frames: Frame[] = [];
    for (let trace = this.event.asyncStackTrace; trace; trace = trace.parent) {
      const callers = trace.callFrames.map(
        (call) => new Frame(this.thread, { functionName: call.functionName, location: call }, AWAITING),
      );
      if (callers[0]) callers[0].heading = trace.description ?? 'async';
      frames.push(...callers);
    }
    return frames.length > 0 ? frames : (await this.awaiters()).map(({ frame }) => frame);
  }
}

/** Those whose script is not known are left out. */
export function framesOfAwaiters(thread: Thread, awaiters: Awaiter[]): { frame: Frame; isDirect: boolean }[] {
  const scripts = awaiters.length > 0 ? [...thread.scripts.values()] : [];
  return awaiters.flatMap(({ url, functionName, isDirect, ...position }) => {
    const script = scripts.findLast((script) => script.url === url || script.path === pathOfUrl(url));
    if (!script) return [];
    const frame = new Frame(thread, { functionName, location: { scriptId: script.id, ...position } }, AWAITING);
    return [{ frame: Object.assign(frame, { heading: 'await' }), isDirect }];
  });
}

/** A move remembers the pauses on its way. Their scopes are most of their size, and V8 forgets them as it resumes. */
function dropScopesOnResume(thread: Thread, callFrames: Protocol.Debugger.CallFrame[]): void {
  remember(deepFrames, thread, () => {
    const waiting: Protocol.Debugger.CallFrame[][] = [];
    thread.connection.on('Debugger.resumed', () => {
      for (const frames of waiting.splice(0)) keepOnlyPlaces(frames);
    });
    return waiting;
  }).push(callFrames);
}

function keepOnlyPlaces(callFrames: Protocol.Debugger.CallFrame[]): void {
  const receiver = { type: 'undefined' } as const;
  callFrames.forEach((frame, index) => {
    frame.scopeChain.length = 0;
    frame.this = receiver;
    const above = callFrames[index - 1];
    if (!above || !isSameLocation(frame.location, above.location)) return;
    frame.location = above.location;
    if (isSameLocation(frame.functionLocation, above.functionLocation)) frame.functionLocation = above.functionLocation;
  });
}

/** Stands in where none of the user's code is on the stack. */
export function globalFrame(thread: Thread): Frame {
  const location = { scriptId: '', lineNumber: 0 };
  return new Frame(thread, { functionName: '', location }, { kind: 'gone', reason: 'no code is running' });
}
