import { builtin, node } from './platform';

/** How a bundler's copy of the library prints a value when tsbug's own printer is out of its reach. Never throws. */
export function plainFormat(value: unknown): string {
  try {
    if (node) return builtin('node:util').inspect(value, { breakLength: Infinity, depth: 4 });
    const isData = typeof value === 'string' || (typeof value === 'object' && !(value instanceof Error));
    // eslint-disable-next-line @typescript-eslint/no-base-to-string -- it is an error, a function or a primitive
    return isData ? JSON.stringify(value) : String(value);
  } catch {
    return '<could not be printed>';
  }
}
