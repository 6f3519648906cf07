import { isAbsolute } from 'node:path';
import { fitsPath } from '../../sources';
import { tidyPath } from '../../support/platform/paths';
import { Locator, onlyPath } from './locator';

/** Finds files among those that a remote program has loaded. A copy on this disk may be at another path. */
export class RemoteLocator extends Locator {
  override findPath(name: string): string {
    const wanted = tidyPath(name);
    const fitting = isAbsolute(wanted) ? [] : this.loadedPaths().filter((path) => fitsPath(wanted, path));
    return onlyPath(name, fitting) ?? wanted;
  }
}
