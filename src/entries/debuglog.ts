import { configure } from '../debuglog/configure';
import { prepareForDebuggers } from '../debuglog/debuggers';
import { DebugLogError } from '../debuglog/error';
import { log } from '../debuglog/log';

export type { Configuration, Logger } from '../debuglog/configure';
export { debug, diff, section, time, trace } from '../debuglog/functions';
export type { Style, TraceOptions } from '../debuglog/render';

export const DebugLog = {
  configure,
  Error: DebugLogError,
  /** Until `on`, nothing is logged and `trace` evaluates nothing. */
  off: (): void => void (log.isOn = false),
  on: (): void => void (log.isOn = true),
  /** Moves later lines two spaces to the right. */
  indent: (): void => log.indentBy(1),
  outdent: (): void => log.indentBy(-1),
};

export const Debuglog = DebugLog;

prepareForDebuggers('trace');
