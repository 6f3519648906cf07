import { promiseContents } from './contents';
import { withInternals } from './internals';
import { isObject, types } from './intrinsics';
import { recordedShapes } from './shape';

/** The state of a promise, read at once and without marking a rejection as handled. Undefined for any other value. */
export function promiseState(
  value: unknown,
): { state: 'pending' } | { state: 'fulfilled' | 'rejected'; value: unknown } | undefined {
  if (!isObject(value)) return undefined;
  const contents = types.isPromise(value)
    ? withInternals(() => promiseContents(value))
    : recordedShapes.get(value)?.contents;
  if (contents?.kind !== 'promise') return undefined;
  const { state, cells } = contents;
  // Where the inspector is out of reach, the outcome can only be waited for, as that of a pending promise is.
  return state === 'pending' || state === 'unknown' ? { state: 'pending' } : { state, value: cells[0]?.value };
}
