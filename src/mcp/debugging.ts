import { EventEmitter, once } from 'node:events';
import { defaultSettings, describeError } from '../commands';
import type { Streams } from '../launch';
import { historyFor, type Invocation, parsePiece, piecesOf, Repl } from '../repl';
import { isNamed } from '../support/errors';
import { HandedInput } from './handed-input';
import { News } from './news';
import type { Reply, Scene } from './reply';
import { sceneOf } from './scene';

const WIDTH = 100;
const WAIT = 'Call "command" with an empty command to wait for more';

/** One debugging session, from `start` to `end`. It is the prompt itself, with an assistant in the place of the keyboard. */
export class Debugging {
  /** The prompt has left, and takes no more commands. */
  isOver = false;
  private readonly news: News = new News((path) => this.repl.shown(path));
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly input = new HandedInput(
    () => this.look(),
    () => this.changes.emit('ready'),
  );
  private readonly repl: Repl;
  private readonly finished: Promise<void>;
  private scene: Scene = {};
  private wasRunning = false;

  constructor(invocationFor: (streams: Streams, warn: (text: string) => void) => Invocation) {
    const { news, input } = this;
    const warn = (text: string): void => news.warn(text);
    const settings = { ...defaultSettings(), fullpath: false };
    const invocation = invocationFor({ sharesStdin: false, capture: news.capture }, warn);
    this.repl = new Repl({
      ...invocation,
      // Each reply has a listing of its own.
      overrides: { ...invocation.overrides, autolist: false, sticky: false },
      ...{ input, output: news, settings, history: historyFor(settings, warn), canColor: false },
      dropsLineAtError: true,
      terminalWidth: () => WIDTH,
      restoreTerminal: () => undefined,
    });
    if (invocation.isBatch) input.close();
    this.finished = this.repl
      .run()
      .then(undefined, (error: unknown) => this.fail(error))
      .then(() => {
        this.isOver = true;
        this.changes.emit('ready');
      });
  }

  get stopId(): number | undefined {
    return this.repl.stop?.id;
  }

  /** Starts on a line of the prompt. False if it cannot, and the reply will say why. */
  send(line: string): boolean {
    const refusal = this.refusalOf(line);
    if (refusal === undefined) this.input.hand(line);
    else this.news.end(`The command was not run, as ${refusal}.`);
    return refusal === undefined;
  }

  interrupt(): void {
    if (!this.isReady) this.repl.session.interrupt();
  }

  /** Ends the program, or lets go of one that was attached to. */
  async end(): Promise<void> {
    if (!this.isOver) await this.repl.session.terminate();
    this.input.close();
    await this.finished;
  }

  /** Waits until the prompt is ready again, or the time is over. */
  async settle(seconds: number, cancelled: AbortSignal): Promise<void> {
    if (this.isReady) return;
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(), seconds * 1000);
    try {
      await once(this.changes, 'ready', { signal: AbortSignal.any([cancelled, limit.signal]) });
    } catch (error) {
      // The news of a call that was cancelled stay for the next one.
      if (cancelled.aborted || !isNamed(error, 'AbortError')) throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  takeReply(): Reply {
    const { stop, end, isOwned } = this.repl.session.status();
    const news = this.news.take();
    this.wasRunning = !this.isReady;
    if (this.wasRunning) {
      const subject = stop ? 'The command is still running' : 'The program is still running';
      return {
        state: 'running',
        ...news,
        next: `${subject}. ${WAIT}, or "interrupt" to ${stop ? 'cancel' : 'pause'} it.`,
      };
    }
    if (!this.isOver && !end) return { state: 'stopped', ...news, ...this.scene };
    const next = this.isOver
      ? 'The session is over. "start" begins another.'
      : 'You can set breakpoints now, and the command "restart" runs it again with them.';
    // A program that was let go of has not ended.
    const hasStatus = isOwned || (end && end.status !== 0);
    return { state: 'ended', ...news, exitStatus: hasStatus ? end?.status : undefined, next };
  }

  private refusalOf(line: string): string | undefined {
    if (this.isOver) return 'this session is over';
    if (!this.input.isWaiting)
      return this.repl.stop ? 'the one before it has not ended' : 'the program must be paused for it';
    // It would pass over a stop that nobody has seen.
    const moves = piecesOf(line).some((piece) => parsePiece(piece).command?.group === 'Running');
    return this.wasRunning && moves
      ? 'the program has come here since the last reply. Send it again if it still fits'
      : undefined;
  }

  private get isReady(): boolean {
    return this.isOver || this.input.isWaiting;
  }

  private async look(): Promise<void> {
    try {
      this.scene = await sceneOf(this.repl, this.news.headline);
    } catch (error) {
      this.scene = {};
      if (!this.repl.session.status().isStopLost) this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.news.end(describeError(error, { shown: (path) => this.repl.shown(path), withStack: false }));
  }
}
