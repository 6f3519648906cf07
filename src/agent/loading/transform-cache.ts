import { withoutInsertions } from '../../sources';
import { bundlePath } from '../../support/bundles';
import { CacheEntry, versionOf } from '../../support/cache';
import { lazy } from '../../support/lazy';

const SLOTS = 2 ** 16;
// A shorter text is transformed as fast as it is read, once the transform is loaded.
const SHORTEST = 500;
// The result holds a copy of such a map, which may change while the text does not.
const MAP_IN_FILE = /sourceMappingURL=(?!data:)/;

const build = lazy(() => versionOf(bundlePath('transform')));

/** What `transform` makes of the text, from an earlier run if that had the same text, `name` and tsbug. */
export function cachedTransform(text: string, name: string, transform: () => string, isLoaded: boolean): string {
  if ((isLoaded && text.length < SHORTEST) || MAP_IN_FILE.test(text)) return transform();
  const entry = new CacheEntry('source', SLOTS, name, build());
  const kept = entry.read()?.toString();
  if (kept !== undefined && withoutInsertions(kept) === text) return kept;
  const transformed = transform();
  entry.write(Buffer.from(transformed));
  return transformed;
}
