// Start with `Session`, in facade/session.ts.
export type { Target } from './evaluate/inspection';
export type { Result } from './evaluate/result';
export type * from './facade/info';
export { openSession } from './facade/open-session';
export type { BreakpointTraits, Session } from './facade/session';
export type { End, Failure, Loss, Notice, Reloaded, ShownError, StopReason, Unbound } from './model/events';
export type { HitTest } from './model/hit-test';
export { type Display, type Location, locationOf, type Motion, type Preferences } from './model/requests';
export { SessionError } from './model/session-error';
export { DEFAULT_SKIP } from './model/skip-rules';
export type { BacktraceRow, Detail, FrameRow, NamedResult } from './stops/backtrace';
export type { Launcher } from '../inspector';
export { type Noun, type Problem, RECORD_LIMITS, type Value, type View } from '../protocol';
export type { LogPiece, WrittenCall } from '../sources';
