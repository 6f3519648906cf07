import { describeLoss, troublesOf } from '../commands';
import type { End, FrameId, Motion, Session, StopInfo } from '../session';
import { UserError } from '../support/errors';
import type { Breakpoints } from './breakpoints';
import type { Editor } from './editor';
import { type FrameReference, References } from './references';
import { notesOn, reasonOf } from './stop-words';

/** Follows the program for the editor: tells it of each stop and of the end, and keeps what belongs to a stop. */
export class Run {
  readonly references = new References();
  /** Called before the editor hears of the end. */
  onEnd?: () => void;
  private following?: Promise<void>;
  private isSilent = false;

  constructor(
    private readonly session: Session,
    private readonly editor: Editor,
    private readonly breakpoints: Breakpoints,
  ) {}

  /** Waits in the background for what the program does next. */
  follow(): void {
    const { session, editor } = this;
    this.following = session.nextEvent().then(
      (event) => (event.kind === 'stop' ? this.show(event) : this.end(event)),
      (error: unknown) => {
        editor.say(editor.explain(error), 'important');
        editor.wire.tell('terminated');
      },
    );
  }

  /** For a stop that has just got the turn. */
  show(stop: StopInfo): void {
    const { editor, breakpoints } = this;
    for (const note of notesOn(stop, editor.shown)) editor.say(note);
    const hits = breakpoints.hitBy(stop);
    breakpoints.noteEndedWatches();
    editor.wire.tell('stopped', { ...reasonOf(stop), ...hits, threadId: stop.thread.id, allThreadsStopped: false });
  }

  /** Gives the turn to a thread that is stopped. With no id, it is the one that has the turn. */
  async stopOf(thread?: number): Promise<StopInfo> {
    const { session } = this;
    const { stop, state } = session.status();
    if (stop && (thread ?? stop.thread.id) === stop.thread.id) return stop;
    if (state === 'ended' || state === 'starting')
      throw new UserError(state === 'ended' ? 'The program has ended.' : 'The program has not started.');
    const found = session.threads().find(({ id }) => id === thread);
    if (thread !== undefined && !found) throw new UserError(`There is no thread ${thread}.`);
    if (stop && found?.isStopped) return session.switchThread(found.id);
    throw new UserError(`${found ? `Thread ${found.id}` : 'The program'} is running. Pause it first.`);
  }

  /** The frame that the editor means, with the turn at its thread. With none, it is that of the stop. */
  async frameOf(given: number | FrameReference | undefined): Promise<{ stop: StopInfo; frame: FrameReference }> {
    const { references } = this;
    const frame = typeof given === 'number' ? references.frame(given) : given;
    const stop = await this.stopOf(frame?.thread);
    return { stop, frame: frame ?? references.frame(references.ofFrame(stop.thread.id, stop.frame?.id)) };
  }

  /** Lets the stopped thread go. Call `follow` afterwards. */
  async move(motion: Motion, frame?: FrameId): Promise<void> {
    const { session, editor } = this;
    const thread = session.status().stop?.thread.id;
    const loss = await session.move({ motion, frame });
    this.references.drop(thread);
    if (loss && loss.kind !== 'program') editor.say(describeLoss(loss, editor.shown), 'important');
  }

  /** Goes on from a stop without having been asked to. */
  async leaveStop(): Promise<void> {
    const { stop } = this.session.status();
    if (!stop) return;
    await this.move({ kind: 'continue' });
    this.moveOn(stop);
  }

  /** The thread has left a stop, though the editor has asked for no move. */
  moveOn({ thread }: StopInfo): void {
    this.references.drop(thread.id);
    this.editor.wire.tell('continued', { threadId: thread.id, allThreadsContinued: false });
    this.follow();
  }

  refreshVariables({ thread }: StopInfo): void {
    const { traits, wire } = this.editor;
    if (traits.supportsInvalidatedEvent) wire.tell('invalidated', { areas: ['variables'], threadId: thread.id });
  }

  /** For a stop that has taken the place of the one that the editor shows. */
  refreshStack(stop: StopInfo): void {
    const { traits, wire } = this.editor;
    if (traits.supportsInvalidatedEvent)
      wire.tell('invalidated', { areas: ['stacks', 'variables'], threadId: stop.thread.id });
  }

  /** Ends the program, or lets go of one that is not ours, and does not tell the editor that its session is over. */
  async abandon(): Promise<void> {
    this.isSilent = true;
    try {
      await this.session.terminate();
      await this.following;
    } finally {
      this.isSilent = false;
      this.references.drop();
    }
  }

  private end(end: End): void {
    const { editor } = this;
    this.references.drop();
    this.onEnd?.();
    this.breakpoints.noteEndedWatches();
    if (this.isSilent) return;
    const category = end.failure ? 'important' : 'console';
    // The editor marks each breakpoint that never bound, and most of those are in files that this run had no need of.
    for (const text of troublesOf({ ...end, unbound: [] }, editor.shown)) editor.say(text, category);
    if (!end.failure) this.breakpoints.noteUnbound(end.unbound ?? []);
    editor.wire.tell('exited', { exitCode: end.status });
    editor.wire.tell('terminated');
  }
}
