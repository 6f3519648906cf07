import type { PrintedLine } from '../../protocol/printed-line';
import { Bindings } from '../breakpoints/bindings';
import { NumberedList } from './numbered-list';
import type { Watchpoint } from './watchpoint';
import { DEFAULT_SKIP, SkipRules } from './skip-rules';

export type Location =
  /** Without `file`, the current one. */
  { kind: 'line'; file?: string; line: number; column?: number } | { kind: 'function'; name: string; file?: string };

export interface Breakpoint {
  id: number;
  /** Its `file` is a whole path, or the trailing part of one that is not known yet. */
  location: Location;
  /** Where it is, once that is known. */
  place?: { path: string; line: number };
  condition?: string;
  /** The expression that it prints, in place of stopping. */
  log?: string;
  /** `continue LOCATION` makes one that goes at the next stop, and that no listing shows. */
  lifetime: 'lasting' | 'once' | 'hidden';
  isEnabled: boolean;
  ignoreCount: number;
  hitCount: number;
  commands: string[];
  /** The user has been told of it, and so is told when its place changes. */
  isAnnounced: boolean;
}

export interface Display {
  id: number;
  expression: string;
  isEnabled: boolean;
}

/** The settings that the session acts on. */
export interface Preferences {
  skip: string[];
  keepVariables: boolean;
  postMortem: boolean;
  lineTrace: boolean;
  basename: boolean;
  colors: boolean;
  width: number;
}

/** What the session has to say while no command is waiting for it. */
export type Notice =
  | { kind: 'warning'; text: string }
  | { kind: 'printed'; line: PrintedLine }
  | { kind: 'bound'; id: number; path: string; line: number }
  | { kind: 'failure'; error: unknown };

/** What the user has asked for. It holds for every thread, and outlives each run of the program. */
export class Plan {
  readonly breakpoints = new NumberedList<Breakpoint>('breakpoint');
  readonly displays = new NumberedList<Display>('display');
  readonly watchpoints = new NumberedList<Watchpoint>('watchpoint');
  /** Class names, and `all`. */
  readonly catchpoints = new Set<string>();
  readonly skip = new SkipRules();
  /** Declared at the prompt, with the code that can declare it again in another thread or run, if any can. */
  readonly promptNames = new Map<string, string | undefined>([
    ['$_', ''],
    ['$error', ''],
    ['$return', ''],
  ]);
  preferences: Preferences = {
    skip: DEFAULT_SKIP,
    keepVariables: true,
    postMortem: true,
    lineTrace: false,
    basename: false,
    colors: false,
    width: 80,
  };
  /** Of the present run. */
  bindings = new Bindings(this);
  /** After `continue!` or the end of input. Logpoints and tracing go on. */
  ignoresStops = false;
  isRecording = false;
  /** After `skip`: the line whose stops are passed over. */
  ignoredLine?: { path: string; line: number };
  /** Set until the first stop of a run has been reached. */
  entryPath?: string;
  private readonly warned = new Set<string>();

  constructor(readonly notify: (notice: Notice) => void) {}

  warnOnce(text: string): void {
    if (this.warned.has(text)) return;
    this.warned.add(text);
    this.notify({ kind: 'warning', text });
  }

  /** The breakpoints that have an effect now. */
  activeBreakpoints(): Breakpoint[] {
    return this.breakpoints.all().filter((breakpoint) => this.isActive(breakpoint));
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

  /** Whether all that is to be done at each line is to print it. */
  isOnlyTracing(): boolean {
    return this.preferences.lineTrace && this.activeDisplays().length === 0 && !this.isObserving();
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
