import type { Session } from 'node:inspector';
import { openInspector } from '../../support/inspector-session';

/** Keeps V8's debugger on when the debugger's own session ends, and never asks for a pause. */
export class DebuggerLatch {
  private session?: Session;
  private resumes = false;

  /** A pause for a full heap reaches every session. `resumes` is for when no other one will be there to end it. */
  hold(resumes: boolean): void {
    this.resumes = resumes;
    if (this.session) return;
    const session = (this.session = openInspector());
    session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    session.post('Debugger.setSkipAllPauses', { skip: true });
    session.post('Debugger.setBlackboxPatterns', { patterns: ['.'] });
    session.on('Debugger.paused', () => this.resumes && session.post('Debugger.resume'));
  }

  /** A debugger has come, and ends the pauses from now on. */
  yield(): void {
    this.resumes = false;
  }

  release(): void {
    this.session?.disconnect();
    this.session = undefined;
  }
}
