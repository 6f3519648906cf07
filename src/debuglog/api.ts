// What `tsbug/debuglog` exports.
import { configure } from './configure';
import { DebugLogError } from './error';
import { log } from './log';

export { debug, diff, section, time, trace } from './functions';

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
