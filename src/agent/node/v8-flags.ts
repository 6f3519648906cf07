import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { ownList } from '../../support/program-realm';

// With these, V8 ends the process at a change.
const FORBIDS_CHANGES = /^--(freeze.flags.after.init|(abort|exit).on.contradictory.flags)$/;

/** Sets flags of V8's, and returns those that it did not take. One at a time, as V8 stops at an unknown one. */
export function setV8Flags(flags: string[]): string[] {
  if (ownList(process.execArgv).some((argument) => FORBIDS_CHANGES.test(argument))) return flags;
  return flags.filter((flag) => !takes(flag));
}

/** V8 gives no answer, but its version tag covers the flags. */
function takes(flag: string): boolean {
  // The flags are the whole process's, so a worker finds them set.
  if (changesTag(flag) || !isMainThread || !flag.startsWith('--no-')) return true;
  // The flag may have been so already.
  return changesTag(flag.replace('--no-', '--')) && changesTag(flag);
}

function changesTag(flag: string): boolean {
  const before = cachedDataVersionTag();
  setFlagsFromString(flag);
  return cachedDataVersionTag() !== before;
}
