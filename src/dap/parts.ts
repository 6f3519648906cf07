import type { Session } from '../session';
import type { Breakpoints } from './breakpoints';
import type { Editor } from './editor';
import type { Run } from './run';
import type { Setup } from './setup';

/** What the requests work with. */
export interface Parts {
  session: Session;
  editor: Editor;
  setup: Setup;
  breakpoints: Breakpoints;
  run: Run;
}
