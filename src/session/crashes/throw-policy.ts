import type { Following } from '../../agent';
import type { Plan } from '../model/plan';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { isSwallowedIn } from './escapes';
import { MutedThrowers } from './muted-throwers';
import { isInLoop } from './storms';

/** Allows bursts of `size`, and `perSecond` in the long run. */
class Allowance {
  private left: number;
  private countedAt = performance.now();
  private isSpent = false;

  constructor(
    private readonly size: number,
    private readonly perSecond: number,
  ) {
    this.left = size;
  }

  spend(): void {
    this.refill();
    this.isSpent ||= --this.left < 1;
  }

  grant(count: number): void {
    this.refill();
    this.left = Math.max(this.left, count);
    this.isSpent = false;
  }

  /** Once spent, it stays so for a second's worth, so that V8's settings do not flap. */
  get isAvailable(): boolean {
    this.refill();
    this.isSpent &&= this.left < this.perSecond;
    return !this.isSpent;
  }

  private refill(): void {
    const now = performance.now();
    this.left = Math.min(this.size, this.left + ((now - this.countedAt) / 1000) * this.perSecond);
    this.countedAt = now;
  }
}

const BURST = 50;
const PER_SECOND = 10;
const AFTER_STORM = 10;
const FEW = 3;

/**
 * Decides which throws V8 pauses for. Each pause costs a millisecond or two, so a program that throws all the time is
 * watched less closely, until it calms down: first not in skipped code, then not in the functions that throw most, then
 * only where V8 sees no handler, then not.
 */
export class ThrowPolicy {
  /** Whether a throw may have gone unseen so far. */
  hasMissedThrows = false;
  private following: Following = 'none';
  private readonly inSkippedCode = new Allowance(BURST, PER_SECOND);
  private readonly inUserCode = new Allowance(BURST, PER_SECOND);
  private readonly besideMuted = new Allowance(BURST / 2, PER_SECOND);
  private readonly muted: MutedThrowers;
  private readonly unhandled = new Allowance(BURST, PER_SECOND);
  /** A failure needs the locals of its throw, however many came before. */
  private readonly forFailures = new Allowance(20_000, 200);
  /** But a loop that catches its own errors is a storm there too. */
  private readonly inOwnLoops = new Allowance(BURST, PER_SECOND);
  private mode: 'running' | 'stepping' | 'entering' = 'running';
  private throwCount = 0;
  private isBooting = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly thread: Thread,
    private readonly plan: Plan,
  ) {
    this.muted = new MutedThrowers(thread, plan.skip);
  }

  userCodeHasCome(): void {
    if (this.isBooting) this.apply();
  }

  get followsRejections(): boolean {
    return this.thread.hasUserCode && this.following !== 'none';
  }

  /** Whether the user's code throws more often than can be kept. */
  get isInStorm(): boolean {
    return !this.inUserCode.isAvailable && !this.seesEveryThrow;
  }

  private get seesEveryThrow(): boolean {
    return (
      this.plan.catchpoints.size > 0 ||
      (this.plan.watchesFailures && this.forFailures.isAvailable && this.inOwnLoops.isAvailable)
    );
  }

  /** The program has left the code that threw so often, and its next throws deserve a look. */
  stormHasPassed(): void {
    for (const allowance of [this.inSkippedCode, this.inUserCode, this.besideMuted, this.unhandled, this.inOwnLoops])
      allowance.grant(AFTER_STORM);
  }

  async count(pause: Pause): Promise<void> {
    const { top, event, frames } = pause;
    const isOfLoop =
      this.plan.watchesFailures && (await isSwallowedIn(frames, this.plan.skip)) && frames.some(isInLoop);
    (isOfLoop ? this.inOwnLoops : this.forFailures).spend();
    if (this.thread.hasUserCode) this.throwCount++;
    if ((event.data as { uncaught?: boolean } | undefined)?.uncaught) this.unhandled.spend();
    // V8 cannot be told to pass over the throws of Node's snapshot, so in the end they count as the user's.
    const isUnavoidable = top.script?.isInSnapshot && !this.inSkippedCode.isAvailable;
    if (this.plan.skip.isSkipped(top.script?.path ?? '') && !isUnavoidable) return this.inSkippedCode.spend();
    const canBeMuted = await this.muted.count(pause);
    if (!canBeMuted || !this.inUserCode.isAvailable) this.besideMuted.spend();
    if (this.inUserCode.isAvailable) this.inUserCode.spend();
  }

  /** `entering` is a step that may go into calls, and must pass over skipped code at V8's own speed. */
  apply(mode = this.mode): void {
    const { thread, plan } = this;
    this.mode = mode;
    const isCatching = this.seesEveryThrow && (!plan.ignoresStops || plan.watchesFailures);
    const isWanted = plan.keepsThrows || mode !== 'running';
    // From Node 22 on, V8 still pauses for a package's throw that reaches the user's code, as that of an assertion does.
    const needsSkipped = plan.catchpoints.size > 0 || (thread.identity?.nodeMajor ?? 0) < 22;
    const seesSkipped = (isCatching && needsSkipped) || this.inSkippedCode.isAvailable;
    const isMuting = isWanted && mode === 'running' && this.isInStorm && this.besideMuted.isAvailable;
    const affordable =
      this.inUserCode.isAvailable || isMuting ? 'all' : this.unhandled.isAvailable ? 'uncaught' : 'none';
    // Loaders throw dozens of times before the first file is there. That file is held until this has been sent.
    const isHeld = plan.entryPath !== undefined || plan.watchesFailures;
    this.isBooting = !thread.hasUserCode && isHeld && thread.link.isWaiting === true;
    const state = this.isBooting ? 'none' : isCatching ? 'all' : isWanted ? affordable : 'none';
    const patterns = plan.skip.patterns(mode === 'entering' || !seesSkipped ? 'skipped' : 'loaders');
    thread.keepInStep('blackbox', patterns, () => thread.connection.send('Debugger.setBlackboxPatterns', { patterns }));
    this.muted.apply(isMuting);
    // The first throws are all seen, expected or not.
    const skipsExpected = isCatching && plan.catchpoints.size === 0 && mode === 'running' && this.throwCount >= FEW;
    const missesSome = state !== 'all' || isMuting || skipsExpected;
    thread.keepInStep('throws', [state, missesSome, skipsExpected], () =>
      // Both at once: a request that followed the reply could find a worker in the middle of its end.
      Promise.all([
        thread.connection.send('Debugger.setPauseOnExceptions', { state }),
        plan.preferences.failures && thread.agent.call('expectations.allow', skipsExpected),
        missesSome && thread.agent.call('throws.forgetPrimitive'),
      ]),
    );
    // A pause of the agent's would end a step, so rejections are followed only while the program runs.
    const follows = mode === 'running' && state !== 'none';
    this.following = !follows ? 'none' : isCatching ? 'all' : missesSome ? 'announced' : 'caught';
    thread.keepInStep('following', this.following, (value) => thread.agent.call('awaits.follow', value));
    this.hasMissedThrows ||= !this.isBooting && (missesSome || !seesSkipped || mode === 'entering');
    clearTimeout(this.timer);
    if (isWanted && (!this.inUserCode.isAvailable || !seesSkipped))
      this.timer = setTimeout(() => this.apply(), 1000).unref();
  }
}
