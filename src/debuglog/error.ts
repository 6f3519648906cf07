import { UserError } from '../support/errors';

/** A configuration that cannot be used. */
export class DebugLogError extends UserError {
  override name = 'DebugLog.Error';
}
