import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { Exit } from '../inspector';
import { causeOf, UserError } from '../support/errors';

/** How a child has ended, or why it could not start. */
export function exitOf(child: ChildProcess): Promise<Exit> {
  return new Promise((resolve) => {
    child.once('error', (error: NodeJS.ErrnoException) => {
      const cause =
        error.code === 'ENOENT' ? 'no such command' : error.code === 'EACCES' ? 'permission denied' : causeOf(error);
      resolve({ status: 2, failure: `Cannot run ${child.spawnfile}: ${cause}.` });
    });
    child.once('exit', (code, signal) =>
      resolve(signal ? { status: 128 + constants.signals[signal], signal } : { status: code ?? 1 }),
    );
  });
}

/** For an error that has kept a program from starting. */
export function asFailure(error: unknown): Exit {
  if (error instanceof UserError) return { status: 2, failure: error.message };
  throw error;
}
