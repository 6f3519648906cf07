import { localRealm } from '../../realm';
import { realm } from '../../support/program-realm';

/** One of Node's internal modules, for what it offers no public way to. */
export function nodeInternal<Exports>(name: string): Exports {
  return (realm ?? localRealm()).internal(name);
}
