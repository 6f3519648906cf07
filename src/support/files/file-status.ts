import { type Stats, statSync } from 'node:fs';
import { codeOf } from '../errors';

/** Undefined for any path that cannot be looked at. Node's `throwIfNoEntry` covers only a missing one. */
export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
