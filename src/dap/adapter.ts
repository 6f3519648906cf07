import { type Notice, openSession } from '../session';
import { Breakpoints } from './breakpoints';
import { Editor } from './editor';
import { type Handler, handler, type Handlers, maybe } from './handler';
import type { Parts } from './parts';
import { breakpointRequests } from './requests/breakpoints';
import { evaluationRequests } from './requests/evaluation';
import { exceptionRequests } from './requests/exceptions';
import { lifecycleRequests } from './requests/lifecycle';
import { stackRequests } from './requests/stack';
import { steppingRequests } from './requests/stepping';
import { variableRequests } from './requests/variables';
import { Run } from './run';
import { Setup } from './setup';
import { type Request, Wire } from './wire';

// An evaluation that has taken this long keeps the user waiting, and has not merely been sent ahead of a move.
const LONG_EVALUATION = 1000;
const SHOWN_FAILURES = /^(launch|attach|restart)$/;

/** Serves one editor, for one session. Requests take turns, as the session does one thing at a time. */
export class Adapter {
  private readonly wire = new Wire({ request: (request) => this.receive(request), closed: () => this.leave() });
  private readonly parts: Parts;
  private readonly handlers: Handlers;
  private queue: Promise<void> = Promise.resolve();
  private readonly waiting = new Set<number>();
  private evaluation?: { seq: number; since: number };
  private isLeaving = false;

  constructor(private readonly exit: () => void) {
    const editor = new Editor(this.wire);
    const setup = new Setup(editor);
    const session = openSession(setup, false);
    const breakpoints = new Breakpoints(session, editor);
    const run = new Run(session, editor, breakpoints);
    const parts = (this.parts = { session, editor, setup, breakpoints, run });
    run.onEnd = () => setup.output.end();
    session.subscribe((notice) => this.notice(notice));
    this.handlers = {
      ...lifecycleRequests(parts, () => this.leave()),
      ...breakpointRequests(parts),
      ...exceptionRequests(parts),
      ...steppingRequests(parts),
      ...stackRequests(parts),
      ...variableRequests(parts),
      ...evaluationRequests(parts),
      cancel: handler({ requestId: maybe.whole }, ({ requestId }) => this.cancel(requestId), 'at-once'),
    };
  }

  listen(): void {
    this.wire.listen();
  }

  /** Ends a program that was launched, lets go of one that was attached to, and exits. */
  leave(): void {
    if (this.isLeaving) return;
    this.isLeaving = true;
    void this.parts.run.abandon().finally(this.exit);
  }

  private receive(request: Request): void {
    const { command, seq } = request;
    const found = Object.hasOwn(this.handlers, command) ? this.handlers[command] : undefined;
    if (!found) return this.wire.refuse(request, `tsbug does not know the request "${command}".`);
    if (found.kind === 'at-once') return void this.serve(request, found);
    const { evaluation } = this;
    if (found.kind === 'move' && evaluation && performance.now() - evaluation.since > LONG_EVALUATION)
      this.cancel(evaluation.seq);
    this.waiting.add(seq);
    this.enqueue(async () =>
      this.waiting.delete(seq) ? this.serve(request, found) : this.wire.refuse(request, 'cancelled'),
    );
  }

  private async serve(request: Request, found: Handler): Promise<void> {
    const afterwards: (() => void)[] = [];
    if (found.kind === 'evaluation') this.evaluation = { seq: request.seq, since: performance.now() };
    try {
      this.wire.answer(request, (await found.run(request.arguments, (work) => afterwards.push(work))) ?? undefined);
    } catch (error) {
      this.wire.refuse(
        request,
        this.parts.editor.explain(error),
        found.kind === 'move' || SHOWN_FAILURES.test(request.command),
      );
    }
    if (found.kind === 'evaluation') this.evaluation = undefined;
    for (const work of afterwards) work();
  }

  private cancel(seq: number | undefined): void {
    if (seq !== undefined && !this.waiting.delete(seq) && seq === this.evaluation?.seq) this.parts.session.interrupt();
  }

  private enqueue(work: () => Promise<void>): void {
    this.queue = this.queue
      .then(work)
      .catch((error: unknown) => this.parts.editor.say(this.parts.editor.explain(error), 'important'));
  }

  private notice(notice: Notice): void {
    const { session, editor, setup, breakpoints, run } = this.parts;
    switch (notice.kind) {
      case 'warning':
      case 'hint':
        return editor.say(editor.words(notice.problem));
      case 'printed':
        return setup.print(notice.line);
      case 'bound':
        return breakpoints.noteBound(notice.id);
      case 'thread':
        return this.wire.tell('thread', { reason: notice.isAlive ? 'started' : 'exited', threadId: notice.id });
      case 'stop-lost':
        return this.enqueue(async () =>
          session.status().isStopLost && !session.status().end ? run.leaveStop() : undefined,
        );
      case 'wants-failures':
        setup.fields.failures = true;
        return session.prefer(setup.preferences);
      case 'reloaded':
        // Only the prompt reloads.
        return;
    }
  }
}
