// What the debugger and the observer agree on.

/** The id of the hit by which the observer asks for a pause. No breakpoint has it. */
export const OBSERVER_HIT = 0;

export const RECORD_LIMITS = {
  lines: 10_000,
  /** An estimate of what the copies take. Beyond it the oldest lines go early. */
  megabytes: 128,
  /** Levels of objects, counting the one that a variable holds. */
  depth: 3,
  items: 100,
  /** For each line, the objects inside those of the variables. */
  innerObjects: 50,
  variables: 100,
  stringLength: 1_000_000,
  /** In a deeper stack, the callers have no locals. */
  frames: 200,
};

/** What is known of a place from the code alone, as bits. */
export const Trait = {
  topLevel: 1,
  /** Each call starts here, and none comes back here. */
  entry: 2,
  /** The pause just before a function returns. */
  exit: 4,
  /** A `return`, or an initialiser of a class. Its frame may end with no pause. */
  returns: 8,
  awaits: 16,
  yields: 32,
  /** In a `catch` or `finally` block, which may run after a `return`. */
  handler: 64,
};

export interface WatchSpec {
  id: number;
  expression: string;
  /** A variable that cannot be read is not initialised, and so is `undefined`. */
  isName: boolean;
  /** It calls functions, so it is read only where V8 ignores their breakpoints. */
  hasCall: boolean;
  /** It names variables of a file, which a function of that file may be unable to see. */
  isOfFile: boolean;
}

export interface ObserverSettings {
  /** Tells one debugger from the next. */
  session: number;
  isRecording: boolean;
  /** Only some of the lines that run are recorded. */
  hasGaps?: boolean;
  watches: WatchSpec[];
}

/** The ways to a watch's value from one frame. They see the variables on its stack only as those are now. */
export interface Offer {
  id: number;
  /** Absent where the expression's names mean something else, or nothing yet. */
  read?: () => unknown;
  /** For a property path, the local that it starts from. */
  root?: () => unknown;
  /** In a generator, the locals by which a call is told from others. Each key is where one is declared. */
  marks?: Record<number, () => unknown>;
}

/** A frame of the paused stack: its position from 0, and how many frames above it have the same. */
export interface FramePlace {
  lineNumber: number;
  columnNumber: number;
  above: number;
}

/** The frame that a watch is set in. */
export interface WatchStart {
  file: number;
  place: FramePlace;
  /** Of its line. */
  traits: number;
  /** Whether the watch reads its locals, and so ends with it. */
  isOfCall: boolean;
  /** The traits of the lines at which it is suspended as a generator is. */
  yieldsAt: number;
}

/** A place in a script. */
export interface Spot {
  url: string;
  offset: number;
}

export interface Change {
  id: number;
  from: string;
  to: string;
  /** The stack that made it, innermost first. */
  stack: Spot[];
  /** The innermost frame may have returned or been suspended first, without a pause. */
  mayHaveLeft: boolean;
}

/** A watched call is over. `kept` is for a watch that goes on with its object. */
export interface Ending {
  id: number;
  how: 'ended' | 'kept' | 'confused';
}

export interface News {
  changes: Change[];
  endings: Ending[];
}

/** A recorded line: which place it is, and which of its values could not be kept. */
export interface PastLine {
  number: number;
  file: number;
  offset: number;
  missing: number[];
}

/** A caller of a recorded line, with the line that it was last seen to start. */
export interface PastCaller extends Spot {
  isAsync: boolean;
  line?: PastLine;
}
