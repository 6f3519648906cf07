import { loadInRealm } from '../realm/library';
import { isTurnedOff } from '../support/embed-api';
import { messageOf } from '../support/errors';
import { installedEntry } from '../support/library';
import { warn } from '../support/platform';
import type * as Embed from './embed';

try {
  if (!isTurnedOff() && !installedEntry('post-mortem')) {
    loadInRealm<typeof Embed>('embed').armDebugger({ catchAll: false, interruptible: false });
  }
} catch (error) {
  warn(`*** tsbug/post-mortem cannot start the debugger: ${messageOf(error).split('\n')[0]}.`);
}
