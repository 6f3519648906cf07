import type { Context, Listing, Report } from '../commands/command';
import type { Settings } from '../commands/settings';
import { printValue } from '../commands/shared/evaluate';
import { COMMANDS } from '../commands/table';
import type { Motion } from '../session/stepping/motions';
import type { Locator } from '../session/breakpoints/locator';
import type { Notice } from '../session/model/plan';
import { ConnectionClosed, Session } from '../session/session';
import type { Stop } from '../session/model/stop';
import { isUnfinished } from '../sources/translate/translate';
import { loadParser } from '../sources/syntax/parser';
import { messageOf, UserError } from '../support/errors';
import { inSpareTime } from '../support/spare-time';
import { announceStop } from './output/announce';
import { Asker } from './asker';
import { type Piece, startupFiles } from './language/command-file';
import { complete } from './language/completion';
import { announceEnd, describeLoss } from './output/endings';
import { highlighterWarmUp } from './output/highlight';
import { Interpreter } from './language/interpreter';
import { needsMore, piecesOf } from './language/read-line';
import { shownPath, type Style } from './output/render';
import type { ReplOptions } from './repl-options';
import { labelOf, refusedCommands } from './language/startup-review';
import { commandsAt, isWorthReporting } from './language/stop-commands';

const PROMPTS: Record<string, string> = { 'post-mortem': '(byebug:post-mortem) ', ended: '(byebug:ctrl) ' };

/** The debugger's main loop, and what commands see of it. */
export class Repl implements Context {
  readonly session: Session;
  readonly settings: Settings;
  readonly commands = COMMANDS;
  listing?: Listing;
  /** No more commands will come: the program runs on alone. */
  isInputOver = false;
  private readonly interpreter: Interpreter = new Interpreter(this);
  private readonly asker: Asker;
  private readonly queue: Piece[];
  private readonly refused = new Set<string>();
  private status?: number;
  private isQuiet = false;
  private hasStopped = false;

  constructor(private readonly options: ReplOptions) {
    this.settings = options.settings;
    this.queue = options.commands.map((piece) => ({ ...piece, author: 'user' }));
    this.session = new Session(options.launcher, options.stopsAtEntry, (notice) => this.notice(notice));
    this.asker = new Asker(options, this.session, () => this.interpreter.current);
  }

  /** Resolves to the exit status. */
  async run(): Promise<number> {
    const { session, queue, options } = this;
    this.applySettings();
    const files = options.readsStartupFiles ? startupFiles((text) => this.warn(text)) : [];
    // Before a server is stopped for it.
    if (options.reviewsStartupFiles) for (const path of files) await this.review(path);
    session.launch();
    await this.runStartupFiles(files);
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
    if (!this.isQuiet) this.options.output.report(report, this.style());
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

  locator(): Locator {
    return this.session.locator((what, candidates) => this.asker.choose(what, candidates));
  }

  history(): string[] {
    return this.options.history.entries();
  }

  terminalWidth(): number {
    return this.options.terminalWidth();
  }

  async move(motion: Motion): Promise<void> {
    this.applySettings();
    this.releaseTerminal();
    const loss = await this.session.takeLoss();
    if (loss && loss.kind !== 'program') this.warn(describeLoss(loss, this));
    await this.session.move(motion);
    await this.awaitEvent(loss?.kind === 'program');
  }

  async awaitEvent(wasStopped = false): Promise<void> {
    const { session, options } = this;
    let event = await session.nextEvent();
    while (event.kind === 'stop' && this.passesOver(event)) {
      await session.move({ kind: 'continue' });
      event = await session.nextEvent();
    }
    this.listing = undefined;
    if (event.kind === 'stop') {
      this.hasStopped = true;
      await this.show(event);
      const opensRepl = this.settings.autoirb && options.output.isForPeople;
      this.queue.unshift(...commandsAt(event, options.unattended, opensRepl));
      return;
    }
    this.releaseTerminal();
    // A process that started during a prompt puts the prompt's modes back as it exits.
    if (event.signal || session.program?.entryPath === undefined) options.restoreTerminal();
    // There is nothing to keep for a program that never got going.
    const hasFailedToStart = !this.hasStopped && options.stopsAtEntry && event.status !== 0;
    const leaves =
      options.quitsAtEnd ||
      this.isInputOver ||
      session.execution?.isReleased ||
      hasFailedToStart ||
      (!this.hasStopped && event.failure !== undefined);
    const failure =
      event.failure ??
      (hasFailedToStart && !event.signal
        ? `The program exited with status ${event.status} before its first line.`
        : undefined);
    announceEnd({ ...event, failure }, { staysOpen: !leaves && !options.isBatch, wasStopped }, this, options.output);
    if (leaves) this.status = event.status;
  }

  async show(stop: Stop): Promise<void> {
    const { session, options } = this;
    if (session.stop !== stop) session.select(stop);
    this.listing = undefined;
    await options.input.attend(
      () => {
        options.input.startLine?.();
        return announceStop(stop, this, options.output);
      },
      () => session.interrupt(),
    );
  }

  async restart(args?: string[]): Promise<void> {
    const { session, options } = this;
    if (options.launcher.describe() === undefined)
      throw new UserError('Only a program that tsbug has started can be restarted.');
    const wasLive = session.state !== 'ended';
    this.releaseTerminal();
    await session.terminate();
    if (wasLive) options.restoreTerminal();
    session.launch(args);
    this.say(`Restarting ${options.launcher.describe()}`);
    this.applySettings();
    await this.awaitEvent();
  }

  runFile(path: string, author = this.interpreter.current?.author): Promise<void> {
    return this.interpreter.runFile(path, async (piece) => {
      const isRefused = author === 'startup-file' && this.refused.has(labelOf(piece));
      if (!isRefused) await this.guard(() => this.interpreter.run({ ...piece, author }), piece);
      return this.status === undefined;
    });
  }

  async readCode(): Promise<void> {
    for (;;) {
      const code = await this.asker.read('> ', { isUnfinished, complete: (text) => complete(text, this, true) });
      if (code === undefined || /^\s*\.?exit\s*$/.test(code)) return;
      if (code.trim() !== '') await this.guard(() => printValue(code, 'normal', this));
      if (!this.session.stop) return;
    }
  }

  get isForPeople(): boolean {
    return this.options.output.isForPeople;
  }

  get isByUser(): boolean {
    return this.interpreter.current?.author === 'user';
  }

  releaseTerminal(): void {
    this.options.input.release();
  }

  async quit(): Promise<void> {
    const { session, options } = this;
    const wasLive = session.state !== 'ended';
    this.releaseTerminal();
    this.status = await session.quit();
    if (wasLive) {
      options.restoreTerminal();
      options.output.exited(this.status);
    }
  }

  /** Gets ready for the first listing while the program starts. The long part must not hold up reaching it. */
  private warmUp(): void {
    const { plan, execution } = this.session;
    inSpareTime([loadParser]);
    if (execution && plan.preferences.colors) execution.onLull = () => inSpareTime(highlighterWarmUp());
  }

  private async review(path: string): Promise<void> {
    const { input, hasKeyboard } = this.options;
    const ask = hasKeyboard ? (question: string) => input.confirm(question) : undefined;
    const reviewer = { ask, say: (text: string) => this.say(text), warn: (text: string) => this.warn(text) };
    for (const label of await refusedCommands(path, reviewer)) this.refused.add(label);
  }

  private async runStartupFiles(paths: string[]): Promise<void> {
    this.isQuiet = true;
    for (const path of paths) await this.guard(() => this.runFile(path, 'startup-file'));
    this.isQuiet = false;
  }

  private async readInput(): Promise<void> {
    const { session, interpreter } = this;
    const prompt = session.stop?.replay ? '(byebug:replay) ' : (PROMPTS[session.state] ?? '(byebug) ');
    const line = await this.asker.read(prompt, { isUnfinished: needsMore, complete: (text) => complete(text, this) });
    if (line !== undefined) {
      const pieces = piecesOf(line.trim() === '' ? interpreter.repeated : line);
      this.queue.push(
        ...(pieces.length > 0 ? pieces : ['']).map((text) => ({ text, isTyped: true, author: 'user' as const })),
      );
    } else if (session.end) this.status = session.end.status;
    else await this.runOnAlone();
  }

  /** A program that is not ours may never end, so the debugger stays only if it has something to print. */
  private async runOnAlone(): Promise<void> {
    const { session } = this;
    this.isInputOver = session.plan.ignoresStops = true;
    if (
      session.program?.isOwned ||
      session.plan.lineWork() !== undefined ||
      session.plan.activeBreakpoints().length > 0
    )
      return this.move({ kind: 'continue' });
    this.releaseTerminal();
    await session.detach();
    await this.awaitEvent();
  }

  private async perform(piece: Piece): Promise<void> {
    const { input, output } = this.options;
    const run = (): Promise<void> => this.interpreter.run(piece);
    output.begin(piece.text);
    const attended = this.session.state === 'starting' ? run : () => input.attend(run, () => this.session.interrupt());
    const error = await this.attempt(attended, piece);
    // What the command made the program print belongs before its result.
    await this.session.program?.flushOutput();
    output.end(error);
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
      const isLost =
        error instanceof ConnectionClosed || (!(error instanceof UserError) && (await this.session.isLost()));
      if (isLost) return this.attempt(() => this.move({ kind: 'continue' }));
      return (piece?.origin === undefined ? '' : `${piece.origin}: `) + explain(error);
    } finally {
      this.applySettings();
    }
  }

  /** With no command left to run at it, a stop would only repeat what the program is told. */
  private passesOver(stop: Stop): boolean {
    const { unattended, isBatch, output } = this.options;
    if (unattended) return !isWorthReporting(stop);
    return stop.isToldToParent === true && isBatch === true && output.isForPeople && this.queue.length === 0;
  }

  private notice(notice: Notice): void {
    if (notice.kind === 'warning') this.warn(notice.text);
    else if (notice.kind === 'failure')
      void this.session.isLost().then((isLost) => isLost || this.warn(explain(notice.error)));
    else if (notice.kind === 'printed') this.options.output.printed(notice.line, this.style());
    else if (this.options.output.isForPeople)
      this.say(`Breakpoint ${notice.id} is now at ${this.shown(notice.path)}:${notice.line}`);
  }

  private style(): Style {
    return {
      settings: this.settings,
      colors: this.session.plan.preferences.colors,
      column: this.session.frame?.position.column,
    };
  }

  private applySettings(): void {
    const { settings, options } = this;
    this.session.prefer({
      skip: settings.skip,
      keepVariables: settings.keepvars,
      postMortem: settings.post_mortem,
      lineTrace: settings.linetrace,
      basename: settings.basename,
      colors: options.canColor && settings.highlight,
      width: settings.width || options.terminalWidth(),
    });
  }
}

function explain(error: unknown): string {
  if (error instanceof UserError) return error.message;
  return `Internal error: ${process.env.TSBUG_STACKS && error instanceof Error ? error.stack : messageOf(error)}`;
}
