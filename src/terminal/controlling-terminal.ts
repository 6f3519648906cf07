import { openSync } from 'node:fs';
import { codeOf } from '../support/errors';

/** The controlling terminal, if there is one. */
export function openTerminal(): number | undefined {
  try {
    return openSync('/dev/tty', 'r+');
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
