import type { Session } from 'node:inspector';
import { AGENT } from '../../protocol';
import { openInspector } from '../../support/inspector-session';

/**
 * Keeps workers running after a debugger's connection has dropped. Node never ends the sessions that it had with them,
 * and nobody else can remove their breakpoints, so each of their pauses is resumed from here.
 */
export class StrandedWorkers {
  private session?: Session;
  private isNeeded = false;
  private readonly workers = new Set<string>();

  strand(): void {
    this.isNeeded = true;
  }

  /** For the time that no debugger is attached. */
  lookAfter(): void {
    if (!this.isNeeded || this.session) return;
    const session = (this.session = openInspector());
    const tell = (sessionId: string, method: string, params = {}): void =>
      session.post('NodeWorker.sendMessageToWorker', { sessionId, message: JSON.stringify({ id: 0, method, params }) });
    session.on('NodeWorker.attachedToWorker', ({ params: { sessionId } }) => {
      this.workers.add(sessionId);
      tell(sessionId, 'Runtime.evaluate', { expression: `${AGENT}.leave()`, silent: true, disableBreaks: true });
      tell(sessionId, 'Debugger.enable', { maxScriptsCacheSize: 0 });
      tell(sessionId, 'Debugger.setPauseOnExceptions', { state: 'none' });
      tell(sessionId, 'Runtime.runIfWaitingForDebugger');
    });
    session.on('NodeWorker.receivedMessageFromWorker', ({ params: { sessionId, message } }) => {
      if (message.startsWith('{"method":"Debugger.paused"')) tell(sessionId, 'Debugger.resume');
    });
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
    // Later workers have no such session.
    session.post('NodeWorker.disable');
  }

  /** The next debugger resumes what it has not asked for. */
  handOver(): void {
    for (const sessionId of this.workers) this.session?.post('NodeWorker.detach', { sessionId });
    this.workers.clear();
    this.session?.disconnect();
    this.session = undefined;
  }
}
