import type { Stop } from '../model/stop';

/** Equal for the failures that `skip` takes for the same one. */
export function signatureOf({ frame, failure }: Stop): string | undefined {
  if (!failure) return undefined;
  const [error = ''] = failure.errors;
  return frame ? `${frame.position.path}:${frame.position.line} ${/^[^:\n]*/.exec(error)?.[0]}` : error;
}
