// What goes wrong is a code with fields. Each front end has its own words for it.

export type Noun = 'breakpoint' | 'display' | 'watchpoint';

export interface Thrown {
  text: string;
  stack?: string;
  isReferenceError: boolean;
  errorName?: string;
  /** The variable that a ReferenceError says is not defined. */
  unknownName?: string;
}

/** One of several things that a location may mean. */
export interface Candidate {
  path: string;
  /** For a function: its name, the line of its head, and where its code starts. */
  function?: { name?: string; line: number; isUnique: boolean; start: { line: number; column?: number } };
}

/** Why a thread cannot wait for a promise at a stop. */
export type WaitObstacle = 'sync' | 'sync-module' | 'no-gates' | 'mid-line' | 'over' | 'nested' | 'other-frame';

export type PlainCode =
  | ('not-stopped' | 'not-started' | 'stale-handle' | 'thread-ended' | 'no-current-file' | 'debugged-already')
  | ('cancelled' | 'no-peek' | 'not-expression' | 'slow-condition' | 'vitest-maps' | 'timers-unreachable')
  | ('step-outside' | 'step-in-loop')
  | ('others-run' | 'wait-cancelled' | 'wait-drained' | 'wait-interrupted')
  | ('debug-not-here' | 'debug-late' | 'finally-skipped' | 'reload-too-late')
  | ('not-returning' | 'return-unseen' | 'return-of-suspended' | 'return-not-passed' | 'return-pending')
  | ('not-recording' | 'oldest-line' | 'no-earlier-line' | 'code-unloaded')
  | `${'assign' | 'await' | 'watch'}-in-replay`
  | `watch-${'before-super' | 'in-async-caller' | 'in-skipped-code' | 'cannot-follow'}`
  | `watch-${'not-expression' | 'has-effect' | 'always-new'}`;

export type Problem =
  | { code: PlainCode }
  | ({ code: 'thrown' } & Thrown)
  /** These come from a parser, the system or the program, in words that hold for any front end. */
  | { code: 'syntax' | 'invalid' | 'launch' | 'failed-to-start'; message: string }
  | { code: 'lost-value'; message: string; name: string; reason: string }
  | { code: 'internal'; message: string; stack?: string }
  | { code: 'pending'; obstacle?: WaitObstacle }
  | { code: 'caller-goes-on' | 'stop-held' | 'stop-passed'; path: string; line: number }
  | { code: 'stops-dropped'; most: number }
  | { code: 'read-beforehand'; name: string }
  | { code: 'no-top-level'; path: string }
  | { code: 'no-redo'; cause: 'not-running' | 'top-level' | 'async' | 'above' | 'interrupt' }
  | { code: 'arguments-changed'; names: string[] }
  | { code: 'not-reloadable'; path: string; cause: 'top-level' | 'tool' | 'remote' }
  | { code: 'not-compiled'; path: string; message: string }
  | { code: 'other-variables'; path: string; name: string; variable: string }
  | { code: 'other-shape' | 'long-line'; path: string; name: string }
  | { code: 'edit-refused'; path: string; status: string }
  | { code: 'no-such'; noun: Noun; id: number }
  | { code: 'no-thread' | 'thread-gone' | 'thread-blocked'; id: number }
  | { code: 'ambiguous-location'; name: string; candidates: Candidate[] }
  | {
      code: 'no-file' | 'watch-dropped' | 'local-tracevar' | 'copied-variable' | 'not-recorded' | 'no-origin';
      name: string;
    }
  | { code: 'no-function' | 'not-top-level'; name: string; path: string }
  | { code: 'past-end'; path: string; lineCount: number }
  /** Without `name`, a line was asked for. */
  | { code: 'no-code'; path: string; line?: number; name?: string }
  | { code: 'no-code-runs'; id: number; path: string }
  | { code: 'inherited-method'; id: number; path: string; inherited: string }
  | { code: 'cannot-assign'; name: string; cause: 'not-kept' | 'before-super' | 'frame-ended' | 'top-level' | 'nested' }
  | { code: 'not-assigned'; names: string[] }
  | { code: 'no-map' | 'invalid-map'; path: string; cause: string }
  | { code: 'stale-build'; path: string; builtPath: string }
  | { code: 'other-text'; path: string; isMapped: boolean; mayBeEdited: boolean }
  | { code: 'no-keepvars'; cause: string }
  | { code: 'v8-flags'; flags: string[] }
  | { code: 'unknown-failures'; runner: string }
  | { code: 'old-node'; version: string }
  | { code: 'cannot-debug'; label: string; cause: string }
  | { code: 'ended-waiting'; label: string };
