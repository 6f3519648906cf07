import { loadInRealm } from '../realm/library';
import { messageOf } from '../support/errors';
import { isTurnedOff } from '../support/library/embed-api';
import { installedEntry } from '../support/library/installed';
import { warn } from '../support/library/platform';
import type * as Embed from './embed';

try {
  if (!isTurnedOff() && !installedEntry('post-mortem')) {
    loadInRealm<typeof Embed>('embed').armDebugger({ catchAll: false, interruptible: false });
  }
} catch (error) {
  warn(`*** tsbug/post-mortem cannot start the debugger: ${messageOf(error).split('\n')[0]}.`);
}
