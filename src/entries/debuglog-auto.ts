import * as own from '../debuglog/api';
import { hasParts, installedEntry, loadPart } from '../support/library/installed';
import type * as Debuglog from './debuglog';

declare global {
  var debug: typeof Debuglog.debug;
  var trace: typeof Debuglog.trace;
  var time: typeof Debuglog.time;
}

const names = { debug: 'debug', trace: 'trace', time: 'time' };

if (hasParts) loadPart<typeof Debuglog>('debuglog').DebugLog.configure(names);
else if (!installedEntry('debuglog-auto')) defineAlone();

/** A page may hold several copies of this file, and a hot reload runs it again. */
function defineAlone(): void {
  if (!Object.keys(names).every((name) => name in globalThis)) own.DebugLog.configure(names);
}
