// A process that cannot be followed has no connection to say so by. A line in a file beside the debugger's socket does.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';

const LONGEST_COMMAND = 100;

export function cannotFollow(command: string, why: string): string {
  return `Cannot follow "${command.replace(/\s+/g, ' ').slice(0, LONGEST_COMMAND)}": ${why}`;
}

export function noteUnfollowed(socket: string | undefined, command: string, why: string): void {
  // The debugger may have gone.
  if (socket && existsSync(socket)) appendFileSync(`${socket}.notes`, `${cannotFollow(command, why)}\n`);
}

export function unfollowedNotes(socket: string): string[] {
  return existsSync(`${socket}.notes`) ? readFileSync(`${socket}.notes`, 'utf8').split('\n').slice(0, -1) : [];
}
