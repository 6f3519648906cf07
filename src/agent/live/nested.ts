// `debug EXPR`. V8 never pauses inside an evaluation that runs in a pause. So the thread resumes, and the evaluation
// arrives as an interrupt, which V8 serves before the program moves. Another interrupt pauses it there again.
import type { Outcome } from '../../protocol';
import { openInspector } from '../../support/inspector-session';
import { nodeInternal } from '../node/node-internals';
import { pauseHere } from '../stops/pause-here';

interface Connection {
  dispatch(message: string): void;
  disconnect(): void;
}

interface Bindings {
  internalBinding(name: 'types'): { isDate: (value: unknown) => boolean };
  internalBinding(name: 'inspector'): { Connection: new (onMessage: (text: string) => unknown) => Connection };
}

export class NestedEvaluations {
  private pauser?: Connection;
  private prepared?: { isLate: () => boolean; disconnect: () => void };
  private outcome?: Outcome;
  private isHeld = false;

  constructor(private readonly finishJob: () => Outcome) {}

  /** As the thread resumes, it gives the debugger this long to send `start`. If that is late, it pauses again. */
  prepare(patience: number): void {
    const { sleep } = nodeInternal<{ sleep: (milliseconds: number) => void }>('internal/util');
    const pause = this.pauseRequest();
    const session = openInspector();
    let isPaused = false;
    this.prepared?.disconnect();
    session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    session.post('Debugger.setBlackboxPatterns', { patterns: ['.'] });
    session.once('Debugger.resumed', () => {
      session.on('Debugger.paused', () => (isPaused = true)).on('Debugger.resumed', () => (isPaused = false));
      sleep(patience);
      pause();
    });
    this.prepared = { isLate: () => isPaused, disconnect: () => session.disconnect() };
  }

  /** V8 reads the getter of the result when all of this code has left the stack, and that asks for the pause. */
  start(): object | undefined {
    const { prepared } = this;
    this.prepared = undefined;
    const isLate = prepared?.isLate() ?? true;
    prepared?.disconnect();
    if (isLate) return undefined;
    for (this.isHeld = true; this.isHeld;) pauseHere();
    this.outcome = this.finishJob();
    pauseHere();
    return Object.defineProperty({}, 'pause', { get: this.pauseRequest(), enumerable: true });
  }

  /** Until this is called, `start` pauses again and again. */
  proceed(): void {
    this.isHeld = false;
  }

  /** Set at the pause that ends an evaluation. */
  takeOutcome(): Outcome | undefined {
    const { outcome } = this;
    this.outcome = undefined;
    return outcome;
  }

  close(): void {
    this.proceed();
    const { pauser } = this;
    this.pauser = undefined;
    // The thread may be paused inside its last request.
    if (pauser) setImmediate(() => pauser.disconnect()).unref();
  }

  /** A function that runs no JavaScript, as V8 would pause in that. */
  private pauseRequest(): () => void {
    if (!this.pauser) {
      const realm = nodeInternal<Bindings>('internal/bootstrap/realm');
      const { Connection } = realm.internalBinding('inspector');
      // Any native function will do for the replies. In a built-in, V8 would pause while it is still inside the request.
      const pauser = (this.pauser = new Connection(realm.internalBinding('types').isDate));
      const send = (method: string, params: object): void => pauser.dispatch(JSON.stringify({ id: 1, method, params }));
      send('Debugger.enable', { maxScriptsCacheSize: 0 });
      send('Debugger.setSkipAllPauses', { skip: true });
      send('Debugger.setBlackboxPatterns', { patterns: ['.'] });
    }
    return this.pauser.dispatch.bind(this.pauser, '{"id":1,"method":"Debugger.pause"}');
  }
}
