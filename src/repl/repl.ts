import {
  COMMANDS,
  type Context,
  describeError,
  describeLoss,
  describeProblem,
  type Listing,
  printValue,
  type Report,
  type Settings,
} from '../commands';
import {
  type FrameInfo,
  type Motion,
  type Notice,
  openSession,
  type Session,
  SessionError,
  type StopInfo,
} from '../session';
import { isUnfinished, loadParser } from '../sources';
import { UserError } from '../support/errors';
import { inSpareTime } from '../support/spare-time';
import { Asker } from './asker';
import type { ReadOptions } from './input/input';
import type { Piece } from './language/command-file';
import { complete } from './language/completion';
import { FailureRoutine, MOST_REPORTS } from './language/failure-routine';
import { Interpreter } from './language/interpreter';
import { needsMore, piecesOf } from './language/read-line';
import { commandsAt, isWorthReporting } from './language/stop-commands';
import { announceStop } from './output/announce';
import { announceEnd } from './output/endings';
import { highlighterWarmUp } from './output/highlight';
import { announceNotice } from './output/notices';
import { panelLines } from './output/panel';
import { promptFor } from './output/prompts';
import { shownPath, type Style } from './output/render';
import { preferencesOf } from './preferences';
import type { ReplOptions } from './repl-options';
import { StartupFiles } from './startup-files';
import { Sticky } from './sticky';

/** The debugger's main loop, and what commands see of it. */
export class Repl implements Context {
  readonly session: Session;
  readonly settings: Settings;
  readonly commands = COMMANDS;
  frame?: FrameInfo;
  listing?: Listing;
  /** No more commands will come: the program runs on alone. */
  isInputOver = false;
  private readonly interpreter: Interpreter = new Interpreter(this);
  private readonly asker: Asker;
  private readonly queue: Piece[];
  private readonly atFailure = new FailureRoutine();
  private readonly sticky = new Sticky();
  private readonly startupFiles: StartupFiles;
  private status?: number;
  private hasStopped = false;

  constructor(private readonly options: ReplOptions) {
    this.settings = options.settings;
    this.queue = options.commands.map((piece) => ({ ...piece, author: 'user' }));
    this.session = openSession(options.launcher, options.stopsAtEntry);
    this.session.subscribe((notice) => this.notice(notice));
    this.startupFiles = new StartupFiles(options, this);
    this.asker = new Asker(options, this.session, () => this.interpreter.current);
  }

  /** Resolves to the exit status. */
  async run(): Promise<number> {
    const { queue, options, startupFiles } = this;
    this.applySettings();
    startupFiles.find();
    // Before a server is stopped for it.
    if (options.reviewsStartupFiles) await startupFiles.review();
    this.launch();
    await startupFiles.run((path) => this.guard(() => this.runFile(path, 'startup-file')));
    Object.assign(this.settings, options.overrides);
    while (queue[0] && this.interpreter.needsNoStop(queue[0])) await this.perform(queue.shift() as Piece);
    this.applySettings();
    // A question may have taken it.
    this.releaseTerminal();
    const first = this.guard(() => this.awaitEvent());
    if (!options.unattended) this.warmUp();
    await first;
    options.afterLaunch?.();
    while (this.status === undefined) {
      const piece = queue.shift();
      if (piece) await this.perform(piece);
      else await this.guard(() => this.readInput());
    }
    return this.status;
  }

  report(report: Report): void {
    if (!this.startupFiles.areRunning) this.options.output.report(report, this.style());
  }

  say(text: string, data?: unknown): void {
    this.report({ kind: 'text', text, data });
  }

  warn(text: string): void {
    this.options.output.warn(text);
  }

  shown(path: string): string {
    return shownPath(path, this.settings);
  }

  confirm(question: string): Promise<boolean> {
    return this.asker.confirm(question);
  }

  choose(what: string, labels: string[]): Promise<number> {
    return this.asker.choose(what, labels);
  }

  get stop(): StopInfo | undefined {
    return this.session.status().stop;
  }

  history(): string[] {
    return this.options.history.entries();
  }

  terminalWidth(): number {
    return this.options.terminalWidth();
  }

  async move(motion: Motion, passOver?: 'all' | 'line'): Promise<void> {
    this.applySettings();
    if (this.options.beforeMove) this.options.beforeMove();
    else this.releaseTerminal();
    const loss = await this.session.move({ motion, frame: this.frame?.id, passOver });
    if (loss && loss.kind !== 'program') this.warn(describeLoss(loss, (path) => this.shown(path)));
    await this.awaitEvent(loss?.kind === 'program');
  }

  async awaitEvent(wasStopped = false): Promise<void> {
    const { session, options } = this;
    this.frame = undefined;
    let event = await session.nextEvent();
    while (event.kind === 'stop' && this.passesOver(event)) {
      await session.move({ motion: { kind: 'continue' } });
      event = await session.nextEvent();
    }
    this.listing = undefined;
    if (event.kind === 'stop') {
      this.hasStopped = true;
      await this.show(event);
      if (event.failure) this.atFailure.begin(this.queue, options.isBatch === true);
      const opensRepl = this.settings.autoirb && options.output.isForPeople;
      this.queue.unshift(...commandsAt(event, options.unattended, opensRepl));
      return;
    }
    this.releaseTerminal();
    const { entryPath, isDetached } = session.status();
    // A process that started during a prompt puts the prompt's modes back as it exits.
    if (event.signal || entryPath === undefined) options.restoreTerminal();
    // There is nothing to keep for a program that never got going.
    const hasFailedToStart = !this.hasStopped && options.stopsAtEntry && event.status !== 0;
    const leaves =
      options.quitsAtEnd ||
      this.isInputOver ||
      isDetached ||
      hasFailedToStart ||
      (!this.hasStopped && event.failure !== undefined);
    const ending = { staysOpen: !leaves && !options.isBatch, wasStopped, hasFailedToStart };
    announceEnd(event, ending, this, options.output);
    if (leaves) this.status = event.status;
  }

  async show(stop: StopInfo): Promise<void> {
    const { session, options } = this;
    this.frame = stop.frame;
    this.listing = undefined;
    await options.input.attend(
      async () => {
        options.input.startLine?.();
        return announceStop(stop, this, options.output, await this.sticky.atStop(this));
      },
      () => session.interrupt(),
    );
  }

  async restart(args?: string[]): Promise<void> {
    const { session, options } = this;
    if (session.status().command === undefined)
      throw new UserError('Only a program that tsbug has started can be restarted.');
    const wasLive = session.status().state !== 'ended';
    this.releaseTerminal();
    this.frame = undefined;
    await session.terminate();
    if (wasLive) options.restoreTerminal();
    session.launch(args);
    this.say(`Restarting ${session.status().command}`);
    this.applySettings();
    await this.awaitEvent();
  }

  runFile(path: string, author = this.interpreter.current?.author): Promise<void> {
    return this.interpreter.runFile(path, async (piece) => {
      const authored = { ...piece, author };
      if (!this.startupFiles.refuses(authored)) await this.guard(() => this.interpret(authored), piece);
      return this.status === undefined;
    });
  }

  async readCode(): Promise<void> {
    for (;;) {
      const code = await this.asker.read('> ', { isUnfinished, complete: (text) => complete(text, this, true) });
      if (code === undefined || /^\s*\.?exit\s*$/.test(code)) return;
      if (code.trim() !== '') await this.guard(() => printValue(code, 'normal', this));
      if (!this.stop) return;
    }
  }

  get isForPeople(): boolean {
    return this.options.output.isForPeople;
  }

  get hasPanel(): boolean {
    return this.settings.sticky && this.options.input.canRedraw === true && this.isForPeople;
  }

  get isByUser(): boolean {
    return this.interpreter.current?.author === 'user';
  }

  releaseTerminal(): void {
    this.options.input.release();
  }

  async quit(): Promise<void> {
    const { session, options } = this;
    const wasLive = session.status().state !== 'ended';
    this.releaseTerminal();
    this.status = await session.quit();
    if (wasLive) {
      options.restoreTerminal();
      options.output.exited(this.status);
    }
  }

  /** A program that cannot be launched is a wrong call of tsbug, so no prompt opens. */
  private launch(): void {
    try {
      this.session.launch();
    } catch (error) {
      throw error instanceof SessionError ? new UserError(describeProblem(error.problem)) : error;
    }
  }

  /** Gets ready for the first listing while the program starts. That must not hold up reaching it. */
  private warmUp(): void {
    void this.session.lull().then(() => inSpareTime([loadParser, ...(this.style().colors ? highlighterWarmUp() : [])]));
  }

  private async readInput(): Promise<void> {
    const { session, interpreter } = this;
    if (this.isInputOver && this.stop) return this.runOnAlone();
    const prompt = promptFor(session.status());
    const line = await this.asker.read(prompt, {
      isUnfinished: needsMore,
      complete: (text) => complete(text, this),
      above: await this.panel(),
    });
    const { end } = session.status();
    if (line !== undefined) {
      const pieces = piecesOf(line.trim() === '' ? interpreter.repeated : line);
      this.queue.push(
        ...(pieces.length > 0 ? pieces : ['']).map((text) => ({ text, isTyped: true, author: 'user' as const })),
      );
    } else if (end) this.status = end.status;
    else await this.runOnAlone();
  }

  /** A failure to gather it turns it off, or it would keep the prompt from ever opening. */
  private async panel(): Promise<ReadOptions['above']> {
    if (!this.hasPanel || this.session.status().isStopLost) return undefined;
    try {
      const panel = await this.options.input.attend(
        () => this.sticky.atPrompt(this),
        () => this.session.interrupt(),
      );
      return panel && ((size) => panelLines(panel, this.style(), size));
    } catch (error) {
      if (!(error instanceof SessionError && error.problem.code === 'thread-ended')) this.settings.sticky = false;
      throw error;
    }
  }

  /** A program that is not ours may never end, so the debugger stays only if it has something to print. */
  private async runOnAlone(): Promise<void> {
    const { session } = this;
    this.isInputOver = true;
    const report = this.atFailure.report(this.stop);
    if (report.length > 0) return void this.queue.push(...report);
    if (this.atFailure.isExhausted) this.warn(`Failures after the first ${MOST_REPORTS} are not reported.`);
    const mayPrint = session.stopStopping(!this.atFailure.isExhausted);
    if (mayPrint || session.status().isOwned) return this.move({ kind: 'continue' });
    this.releaseTerminal();
    await session.detach();
    await this.awaitEvent();
  }

  private async perform(piece: Piece): Promise<void> {
    const { input, output } = this.options;
    const run = (): Promise<void> => this.interpret(piece);
    this.atFailure.noteCommand();
    output.begin(piece.text);
    const attended =
      this.session.status().state === 'starting' ? run : () => input.attend(run, () => this.session.interrupt());
    const error = await this.attempt(attended, piece);
    // What the command made the program print belongs before its result.
    await this.session.flushOutput();
    const drops = error !== undefined && piece.isTyped && this.options.dropsLineAtError;
    const dropped = drops ? this.queue.splice(0).map(({ text }) => text) : [];
    output.end(dropped.length > 0 ? `${error}\nSo this was not run: ${dropped.join('; ')}` : error);
  }

  private interpret(piece: Piece): Promise<void> {
    this.sticky.commandBegins();
    return this.interpreter.run(piece);
  }

  private async guard(work: () => Promise<void>, piece?: Piece): Promise<void> {
    const error = await this.attempt(work, piece);
    if (error !== undefined) this.warn(error);
  }

  /** Returns what to tell the user of a failure. No failure ends the debugger. */
  private async attempt(work: () => Promise<void>, piece?: Piece): Promise<string | undefined> {
    try {
      await work();
      return undefined;
    } catch (error) {
      const isLost = error instanceof SessionError && error.problem.code === 'thread-ended';
      if (isLost) return this.attempt(() => this.move({ kind: 'continue' }));
      const isElsewhere = error instanceof SessionError && error.problem.code === 'wait-interrupted';
      if (isElsewhere) {
        this.warn(describeProblem(error.problem));
        return this.attempt(() => this.awaitEvent());
      }
      const text = describeError(error, { shown: (path) => this.shown(path), withStack: this.settings.stack_on_error });
      return piece?.origin === undefined ? text : `${piece.origin}: ${text}`;
    } finally {
      this.applySettings();
    }
  }

  /** With no command left to run at it, a stop would only repeat what the program is told. */
  private passesOver(stop: StopInfo): boolean {
    const { unattended, isBatch, output } = this.options;
    if (unattended) return !isWorthReporting(stop);
    return stop.isToldToParent === true && isBatch === true && output.isForPeople && this.queue.length === 0;
  }

  private notice(notice: Notice): void {
    if (notice.kind === 'printed') this.options.output.printed(notice.line, this.style());
    else if (notice.kind === 'wants-failures') {
      this.settings.failures = true;
      this.applySettings();
    } else announceNotice(notice, this);
  }

  private style(): Style {
    return {
      settings: this.settings,
      colors: this.options.canColor && this.settings.highlight,
      column: this.frame?.column,
    };
  }

  private applySettings(): void {
    this.session.prefer(preferencesOf(this.style(), () => this.options.terminalWidth()));
  }
}
