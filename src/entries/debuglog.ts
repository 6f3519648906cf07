import * as own from '../debuglog/api';
import { prepareForDebuggers } from '../debuglog/debuggers';
import { installedEntry } from '../support/library/installed';

export type { Configuration, Logger } from '../debuglog/configure';
export type { Style, TraceOptions } from '../debuglog/render';

const chosen = installedEntry<typeof own>('debuglog') ?? own;

export const debug: typeof own.debug = chosen.debug;
export const diff: typeof own.diff = chosen.diff;
export const section: typeof own.section = chosen.section;
export const time: typeof own.time = chosen.time;
export const trace: typeof own.trace = chosen.trace;
export const DebugLog: typeof own.DebugLog = chosen.DebugLog;
export const Debuglog: typeof own.DebugLog = DebugLog;

prepareForDebuggers('trace');
