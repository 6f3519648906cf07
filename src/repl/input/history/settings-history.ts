import type { Settings } from '../../../commands/settings';
import { adoptHistory, hasContent, isKnownHistory } from '../../../commands/shared/own-files';
import { History } from './history';
import { parsePiece } from '../../language/read-line';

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
