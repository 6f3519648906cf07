import { type AgentSettings, type DisplayValue, formatPrintedLine, type Hit, type PrintedLine } from '../../protocol';
import { isNewLine, type LineVisit } from '../../sources';
import { codeOf } from '../../support/errors';
import { ownData, ownList } from '../../support/program-realm';
import { writeAll } from '../../support/write-all';
import { type Evaluator, thrownOf } from '../evaluate/evaluator';
import type { Messenger } from '../link/messenger';
import { callSites } from '../node/call-sites';
import { type Arming, Checkpoints } from './checkpoints';
import { ConditionSweeper } from './condition-sweeper';
import { SlowConditions } from './slow-conditions';

type Reader = () => unknown;

/** A display at one traced line. It has no way to be read where its names are out of scope. */
type TracedDisplay = [id: number, expression: string, read?: Reader];

// eslint-disable-next-line @typescript-eslint/unbound-method -- it needs no receiver
const { bigint: nanoseconds } = process.hrtime;
const now = (): number => Number(nanoseconds());

/** What the conditions of V8's breakpoints call, and the checkpoints. Work done here needs no pause. */
export class ProbeHooks {
  private hits: Hit[] = [];
  private last: LineVisit = { path: '', line: 0, rank: 0, newFrom: 0 };
  private isOutputBroken = false;
  private isPauseWanted = false;
  private readonly slowConditions = new SlowConditions(now, () =>
    this.messenger.send({ type: 'warning', problem: { code: 'slow-condition' } }),
  );
  private readonly sweeper = new ConditionSweeper(now);
  readonly checkpoints = new Checkpoints(
    () => this.messenger.isOpen && !this.evaluator.isBusy,
    () => this.wantsPause(),
  );

  constructor(
    private readonly messenger: Messenger,
    private readonly evaluator: Evaluator,
    private readonly settings: () => AgentSettings,
  ) {}

  /** False in code that the prompt or a checkpoint has called. */
  get isProgramsTurn(): boolean {
    return !this.evaluator.isBusy && !this.checkpoints.isInProbe;
  }

  arm(changes: Arming[]): void {
    this.checkpoints.arm(ownData(changes));
  }

  disarmAll(): void {
    this.checkpoints.disarmAll();
  }

  /** Where there are checkpoints, each of V8's conditions runs between this and `leave`, if at all. */
  enter(): boolean {
    return this.checkpoints.enter();
  }

  leave(): void {
    this.checkpoints.leave();
  }

  hit(id: number): void {
    this.hits.push({ id });
  }

  failed(id: number, error: unknown): void {
    this.hits.push({ id, thrown: thrownOf(error) });
  }

  /** The breakpoint's code needs a variable that only the debugger can look for. */
  unreadable(id: number): void {
    this.failed(id, new ReferenceError());
  }

  /** Ends every condition: whether to pause. `isSlow` is for one that could have been compiled in. */
  stops(isSlow?: boolean): boolean {
    if (isSlow) this.slowConditions.count();
    this.sweeper.evaluated();
    return this.wantsPause();
  }

  private wantsPause(): boolean {
    const isInterrupted = this.isPauseWanted && !this.evaluator.isBusy;
    if (isInterrupted) this.isPauseWanted = false;
    return this.sendHits() || isInterrupted;
  }

  /** V8 drops a request to pause that comes during a condition or a checkpoint, where a hot loop spends nearly all of its time. */
  pauseAtNextCondition(isWanted: boolean): void {
    this.isPauseWanted = isWanted;
  }

  private sendHits(): boolean {
    if (this.evaluator.isBusy) this.hits = [];
    if (this.hits.length === 0) return false;
    this.messenger.send({ type: 'hits', hits: this.hits.splice(0) });
    return true;
  }

  /**
   * Before Node 24, V8 evaluates a statement's conditions again when it throws, and hides the throw unless one is true.
   * The frame is then at the throw, and not at the breakpoint.
   */
  isThrowing(offset: number): boolean {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks where the stack starts
    const site = callSites(2, this.isThrowing)[1] as { getPosition(): number } | undefined;
    return site !== undefined && site.getPosition() !== offset;
  }

  /** Whether this is a new line, by the rule that stepping follows. */
  arrives(path: string, line: number, rank: number, newFrom: number): boolean {
    // V8 evaluates conditions in a custom inspection that the debugger has called.
    if (this.evaluator.isBusy) return false;
    const visit = { path, line, rank, newFrom };
    const isNew = isNewLine(visit, this.last);
    this.last = visit;
    return isNew;
  }

  /** Where the program goes on from. */
  resumeAt(visit: LineVisit): void {
    this.last = visit;
  }

  trace(text: string, displays?: TracedDisplay[]): void {
    const { path: file, line } = this.last;
    this.print({
      type: 'trace',
      file,
      line,
      text,
      displays: ownData(displays)?.map((display) => this.display(display)),
    });
  }

  /** Takes an expression, or the pieces of a message. */
  log(file: string, line: number, what: Reader | (string | Reader)[]): void {
    if (this.evaluator.isBusy) return;
    const pieceText = (piece: string | Reader): string =>
      typeof piece === 'string' ? piece : this.logged(piece, 'text');
    const text = typeof what === 'function' ? this.logged(what, 'line') : ownList(what).map(pieceText).join('');
    this.print({ type: 'log', file, line, text });
  }

  private logged(read: Reader, style: 'line' | 'text'): string {
    try {
      return this.evaluator.format(read(), style).text;
    } catch (error) {
      const thrown = thrownOf(error);
      // The debugger may be able to find the variable, or to say why it is gone.
      if (thrown.isReferenceError) throw error;
      return thrown.text;
    }
  }

  print(line: PrintedLine): void {
    const { output, basename } = this.settings();
    if (!output || this.isOutputBroken) return this.messenger.send({ type: 'printed', line });
    try {
      writeAll(
        output.fd,
        output.frame ? `${output.frame}${JSON.stringify(line)}\n` : formatPrintedLine(line, basename),
      );
    } catch (error) {
      if (!codeOf(error)) throw error;
      // The program has closed its stdout, or nobody reads it. The debugger knows what to do in either case.
      this.isOutputBroken = true;
      this.print(line);
    }
  }

  private display([id, expression, read]: TracedDisplay): DisplayValue {
    try {
      return { id, expression, text: read ? this.evaluator.format(read(), 'line').text : '' };
    } catch (error) {
      const { isReferenceError, text } = thrownOf(error);
      return { id, expression, text: isReferenceError ? '' : `<${text}>` };
    }
  }
}
