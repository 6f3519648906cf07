import type { Settings } from '../commands/settings';
import { History } from './history';

/** The history that follows the settings as they change. */
export function historyFor(settings: Settings, warn: (text: string) => void): History {
  return new History({
    file: () => settings.histfile,
    size: () => settings.histsize,
    isSaved: () => settings.autosave,
    warn,
  });
}
