// What is run at a stop before the user is asked.
import type { StopInfo } from '../../session';
import type { Piece } from './command-file';
import { parsePiece, piecesOf } from './read-line';

const LEAVING = ['continue', 'continue!', 'skip', 'return', 'detach', 'quit', 'quit!'];

/** Whether a stop is shown although nobody can answer it. */
export function isWorthReporting(stop: StopInfo): boolean {
  return (
    stop.crash !== undefined ||
    stop.reason === 'memory' ||
    stop.caught !== undefined ||
    (stop.commands ?? []).length > 0
  );
}

/** `unattended` is what to run at a throw if nobody can be prompted. */
export function commandsAt(stop: StopInfo, unattended: string[] | undefined, opensRepl: boolean): Piece[] {
  const report = stop.frame && (stop.crash ?? stop.caught) ? (unattended ?? []) : [];
  const texts = [...(stop.commands ?? []).flatMap((command) => piecesOf(command)), ...report];
  const goesOn = unattended !== undefined || stop.goesOn === true;
  const leaves = LEAVING.includes(parsePiece(texts.at(-1) ?? '').command?.name ?? '');
  const last = goesOn ? (leaves ? [] : ['continue']) : opensRepl ? ['repl'] : [];
  return [...texts, ...last].map((text) => ({ text }));
}
