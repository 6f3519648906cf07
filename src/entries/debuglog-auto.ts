import { loadBundle } from '../support/bundles';
import type * as Debuglog from './debuglog';

declare global {
  var debug: typeof Debuglog.debug;
  var trace: typeof Debuglog.trace;
  var time: typeof Debuglog.time;
}

loadBundle<typeof Debuglog>('debuglog').DebugLog.configure({ debug: 'debug', trace: 'trace', time: 'time' });
