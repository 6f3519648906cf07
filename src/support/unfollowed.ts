// A process that cannot be followed has no connection to say so by. A line in a file beside the debugger's socket does.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';

const LONGEST_COMMAND = 100;

/** A long command loses its middle, since its end usually names the script. */
function shortened(command: string): string {
  if (command.length <= LONGEST_COMMAND) return command;
  return `${command.slice(0, LONGEST_COMMAND / 2)}…${command.slice(-LONGEST_COMMAND / 2)}`;
}

export function cannotFollow(command: string, why: string): string {
  return `Cannot follow "${shortened(command.replace(/\s+/g, ' '))}": ${why}`;
}

export function noteUnfollowed(socket: string | undefined, command: string, why: string): void {
  // The debugger may have gone.
  if (socket && existsSync(socket)) appendFileSync(`${socket}.notes`, `${cannotFollow(command, why)}\n`);
}

export function unfollowedNotes(socket: string): string[] {
  return existsSync(`${socket}.notes`) ? readFileSync(`${socket}.notes`, 'utf8').split('\n').slice(0, -1) : [];
}
