import { loadInRealm } from '../realm';
import { messageOf } from '../support/errors';
import { type Arming, type Embed, isTurnedOff } from '../support/library/embed-api';
import { installedEntry } from '../support/library/installed';
import { warn } from '../support/library/platform';
import { firstMatch } from '../support/library/taken';

/** The work of an entry that is imported only to have the debugger ready. */
export function armOnImport(entry: string, arming: Arming): void {
  try {
    if (!isTurnedOff() && !installedEntry(entry)) loadInRealm<Embed>('embed').armDebugger(arming);
  } catch (error) {
    warn(`*** tsbug/${entry} cannot start the debugger: ${firstMatch(/.*/, messageOf(error))}.`);
  }
}
