import { Bindings } from '../breakpoints/bindings';
import type { Notifier } from './events';
import { NumberedList } from './numbered-list';
import { PromptVariables } from './prompt-variables';
import type { Breakpoint, Display, Preferences } from './requests';
import { DEFAULT_SKIP, SkipRules } from './skip-rules';
import type { Watchpoint } from './watchpoint';

/** What the user has asked for. It holds for every thread, and outlives each run of the program. */
export class Plan {
  readonly breakpoints = new NumberedList<Breakpoint>('breakpoint');
  readonly displays = new NumberedList<Display>('display');
  readonly watchpoints = new NumberedList<Watchpoint>('watchpoint');
  /** Class names, and `all`. */
  readonly catchpoints = new Set<string>();
  readonly skip = new SkipRules();
  readonly promptVariables = new PromptVariables();
  preferences: Preferences = {
    skip: DEFAULT_SKIP,
    keepVariables: true,
    checkpoints: true,
    postMortem: true,
    failures: false,
    lineTrace: false,
    basename: false,
    colors: false,
    width: 80,
  };
  /** Of the present run. */
  bindings = new Bindings(this);
  /** After `continue!` or the end of input. Logpoints and tracing go on. */
  ignoresStops = false;
  /** At the end of input, failures are still reported. */
  reportsFailures = false;
  /** The signatures of the failures that `skip` has silenced in this run. */
  readonly silenced = new Set<string>();
  isRecording = false;
  /** After `skip`: the line whose stops are passed over. */
  ignoredLine?: { path: string; line: number };
  /** Set until the first stop of a run has been reached. */
  entryPath?: string;

  constructor(readonly notifier: Notifier) {}

  get watchesFailures(): boolean {
    return this.preferences.failures && (!this.ignoresStops || this.reportsFailures);
  }

  /** Whether a later stop may want the frames of a throw. */
  get keepsThrows(): boolean {
    return ((this.preferences.postMortem || this.catchpoints.size > 0) && !this.ignoresStops) || this.watchesFailures;
  }

  /** Whether there is a record, of every line or of the stops. */
  get hasRecord(): boolean {
    return this.isRecording || this.preferences.recordsStops === true;
  }

  /** Drops all later stops, or all but failures. */
  ignoreStops(reportsFailures = false): void {
    this.ignoresStops = true;
    this.reportsFailures = reportsFailures;
  }

  /** The breakpoints that have an effect now. */
  activeBreakpoints(): Breakpoint[] {
    return this.breakpoints.all().filter((breakpoint) => this.isActive(breakpoint));
  }

  /** Those of them that are no logpoints. */
  stoppingBreakpoints(): Breakpoint[] {
    return this.activeBreakpoints().filter(({ log }) => log === undefined);
  }

  isActive({ id, isEnabled, log }: Breakpoint): boolean {
    return isEnabled && this.breakpoints.find(id) !== undefined && (!this.ignoresStops || log !== undefined);
  }

  /** Undefined if nothing is to be done at each line. Otherwise it changes whenever the code for that would. */
  lineWork(): string | undefined {
    const { lineTrace } = this.preferences;
    if (!lineTrace && !this.isObserving()) return undefined;
    const watched = this.activeWatchpoints().map(({ id }) => id);
    return JSON.stringify([lineTrace && this.activeDisplays(), watched, this.isRecordingNow()]);
  }

  /** Whether there is work at each line, and a checkpoint could do all of it. */
  fitsCheckpoints(): boolean {
    const { lineTrace } = this.preferences;
    const needsFrame = this.activeWatchpoints().length > 0 || (lineTrace && this.activeDisplays().length > 0);
    return (lineTrace || this.isRecordingNow()) && !needsFrame;
  }

  /** Whether the user has asked for a stop, at which they may ask for more. */
  expectsStop(): boolean {
    return !this.ignoresStops && (this.stoppingBreakpoints().length > 0 || this.catchpoints.size > 0);
  }

  activeWatchpoints(): Watchpoint[] {
    return this.watchpoints.all().filter(({ stops }) => !stops || !this.ignoresStops);
  }

  /** A record is of use only at a stop. */
  isRecordingNow(): boolean {
    return this.isRecording && !this.ignoresStops;
  }

  activeDisplays(): Display[] {
    return this.displays.all().filter(({ isEnabled }) => isEnabled);
  }

  private isObserving(): boolean {
    return this.isRecordingNow() || this.activeWatchpoints().length > 0;
  }
}
