// Imported before all else: loading some of Node's own modules fixes what `process.stderr` is.
import { LAUNCH_VARIABLE, type LaunchNote } from '../../protocol';
import { makeStderr, takeAsControllingTerminal } from '../../support/platform/own-streams';

export const launchNote = JSON.parse(process.env[LAUNCH_VARIABLE] ?? '{}') as LaunchNote;

delete process.env[LAUNCH_VARIABLE];
if (launchNote.terminal !== undefined) takeAsControllingTerminal(launchNote.terminal);
if (launchNote.spareStderr !== undefined) makeStderr(launchNote.spareStderr);
