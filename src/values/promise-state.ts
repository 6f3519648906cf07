import { inspect, types } from 'node:util';

export function promiseState(
  value: unknown,
): { state: 'pending' } | { state: 'fulfilled' | 'rejected'; value: unknown } | undefined {
  if (!types.isPromise(value)) return undefined;
  const text = inspect(value);
  if (text.includes('<pending>')) return { state: 'pending' };
  return { state: text.includes('<rejected>') ? 'rejected' : 'fulfilled', value: text };
}
