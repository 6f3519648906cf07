import { entryFor } from '../launch';
import { UserError } from '../support/errors';

export const SERVERS = ['dap', 'mcp'] as const;

/** The server that a command line asks for. A file that the bare word names is debugged instead, as any other is. */
export function serverFor(args: string[]): (typeof SERVERS)[number] | undefined {
  const [word] = args.length === 1 ? args : [];
  return SERVERS.find((name) => word === `--${name}` || (word === name && !namesFile(name)));
}

/** If that cannot be told, the debugger will say why. */
export function namesFile(word: string): boolean {
  try {
    return entryFor(word) !== undefined;
  } catch (error) {
    if (error instanceof UserError) return true;
    throw error;
  }
}
