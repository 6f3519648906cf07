import type { Connection } from './connection';

/** One thread of the debugged program, as a launcher hands it over. */
export interface ThreadLink {
  connection: Connection;
  /** How `thread list` names it. */
  label: string;
  /** Sends SIGINT to the thread's process. Absent for one that may not be signalled. */
  interruptEvaluation?: () => void;
  /** The thread has run none of its code, and waits to be let go. Its agent loads next, and reports. */
  isWaiting: boolean;
  /**
   * Where the thread may write traced and logged lines, so that they stay in order with its own output. With a `frame`
   * it writes them as JSON after that mark. Without this, they come over the connection.
   */
  output?: { fd: number; frame?: string };
}

export interface Exit {
  /** As a shell reports it: 128+N for a signal. */
  status: number;
  signal?: NodeJS.Signals;
  /** Why the program could not be started, or was lost. */
  failure?: string;
}

/** One run of the debugged program, however it was started or found. */
export interface Program {
  /** Whether it is the debugger's to end. If not, `quit` only detaches. */
  readonly isOwned: boolean;
  /** The file whose first line is the first stop. */
  readonly entryPath?: string;
  readonly exited: Promise<Exit>;
  /** Calls back for each thread, now and as they come. */
  onThread(listener: (link: ThreadLink) => void): void;
  /** Resolves once all that the program has written so far has been passed on. */
  flushOutput(): Promise<void>;
  signal(signal: NodeJS.Signals): void;
  /** Ends an owned program and all that it started, or lets go of another. `exited` then resolves. */
  end(): void;
}

export interface Launcher {
  /** `args` replace the program's arguments from this run on. */
  start(args?: string[]): Program;
  /** The command line of the next run. A program that was only attached to has none, and cannot be restarted. */
  describe(): string | undefined;
}
