// What is run at a stop before the user is asked.
import type { StopInfo } from '../../session';
import type { Piece } from './command-file';
import { parsePiece, piecesOf } from './read-line';

const LEAVING = ['continue', 'continue!', 'skip', 'return', 'detach', 'quit', 'quit!'];

/** What a log shows of a failure, below its name, its error and its listing. */
export const FAILURE_REPORT = ['var local', 'where 15'];

export function leaves(command: string): boolean {
  return LEAVING.includes(parsePiece(command).command?.name ?? '');
}

/** Whether a stop is shown although nobody can answer it. */
export function isWorthReporting(stop: StopInfo): boolean {
  return (
    (stop.crash ?? stop.failure) !== undefined ||
    stop.reason === 'memory' ||
    stop.caught !== undefined ||
    (stop.commands ?? []).length > 0
  );
}

/** `unattended` is what to run at a throw if nobody can be prompted. */
export function commandsAt(stop: StopInfo, unattended: string[] | undefined, opensRepl: boolean): Piece[] {
  const atThrow = stop.failure ? FAILURE_REPORT : (stop.crash ?? stop.caught) && unattended;
  const report = (unattended && stop.frame && atThrow) ?? [];
  const texts = [...(stop.commands ?? []).flatMap((command) => piecesOf(command)), ...report];
  const goesOn = unattended !== undefined || stop.goesOn === true;
  const last = goesOn ? (leaves(texts.at(-1) ?? '') ? [] : ['continue']) : opensRepl ? ['repl'] : [];
  return [...texts, ...last].map((text) => ({ text }));
}
