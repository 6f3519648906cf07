import type { Instrumenter } from '../breakpoints/instrumenter';
import type { SkipRules } from '../model/skip-rules';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Script } from '../v8/script';
import type { Action, Thread } from '../v8/thread';

/** The moves of `ReliableSteps` that its own helpers build on. They are described there. */
export interface Moves {
  readonly thread: Thread;
  readonly skip: SkipRules;
  readonly instrumenter: Instrumenter;
  readonly nodeMajor: number;
  readonly lastPause?: Pause;
  secure(): Promise<void>;
  quietly(action: Parameters<Thread['move']>[0]): Promise<Pause>;
  replacePause(pause: Pause | undefined): Pause | undefined;
  clearBreakpointsIn(script: Script): Promise<void>;
  go(action: Action, skipList?: Parameters<Thread['move']>[1], mode?: 'running' | 'entering'): Promise<Pause>;
  out(from: Pause): Promise<Pause>;
  outTo(from: Pause, depth: number): Promise<Pause>;
  pastThrow(thrown: Pause, depth: number): Promise<Pause>;
  untilCaughtIn(frame: Frame): Promise<Pause>;
  withNet(nets: { frame: Frame; offsets: number[] }[], move: () => Promise<Pause>): Promise<Pause>;
}
