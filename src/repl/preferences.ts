import type { Preferences } from '../session';
import type { Style } from './output/render';

/** The settings that the session needs to know. */
export function preferencesOf({ settings, colors }: Style, terminalWidth: () => number): Preferences {
  return {
    skip: settings.skip,
    keepVariables: settings.keepvars,
    checkpoints: settings.checkpoints,
    postMortem: settings.post_mortem,
    failures: settings.failures,
    lineTrace: settings.linetrace,
    basename: settings.basename,
    colors,
    width: settings.width || terminalWidth(),
  };
}
