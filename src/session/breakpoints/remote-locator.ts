import { isAbsolute, normalize } from 'node:path';
import { fitsPath } from './binder';
import { Locator, type Surroundings } from './locator';

/** Finds files among those that a remote program has loaded. A copy on this disk may be at another path. */
export class RemoteLocator extends Locator {
  constructor(private readonly surroundings: Surroundings) {
    super(surroundings);
  }

  override async findPath(name: string): Promise<string> {
    const wanted = normalize(name);
    const fitting = isAbsolute(wanted) ? [] : this.loadedPaths().filter((path) => fitsPath(wanted, path));
    return fitting.length > 1 ? this.surroundings.choose(name, fitting.sort()) : (fitting[0] ?? wanted);
  }
}
