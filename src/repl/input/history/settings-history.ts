import { adoptHistory, hasContent, isKnownHistory, type Settings } from '../../../commands';
import { parsePiece } from '../../language/read-line';
import { History } from './history';

/** The history that follows the settings as they change. */
export function historyFor(settings: Settings, warn: (text: string) => void): History {
  return new History({
    file: () => settings.histfile,
    size: () => settings.histsize,
    isSaved: () => settings.autosave,
    owner: {
      owns: (path, entries) => !hasContent(path) || isKnownHistory(path) || isLikeHistory(entries),
      claim: adoptHistory,
    },
    warn,
  });
}

/** The format has no mark, and Ruby's byebug writes it too. Few lines of any other file are commands. */
function isLikeHistory(entries: string[]): boolean {
  return entries.filter((entry) => parsePiece(entry).command).length * 3 >= Math.max(1, entries.length);
}
