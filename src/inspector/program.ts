import type { RunnerName } from '../support/runners';
import type { Connection } from './connection';

/** One thread of the debugged program, as a launcher hands it over. */
export interface ThreadLink {
  connection: Connection;
  /** How `thread list` names it. */
  label: string;
  /** Sends SIGINT to the thread's process. Absent for one that may not be signalled. */
  interruptEvaluation?: () => void;
  /** Signals the thread's own process, if that is one of several. */
  signal?: (signal: NodeJS.Signals) => void;
  /** The thread has run none of its code, and waits to be let go. Its agent loads next, and reports. */
  isWaiting: boolean;
  /** For a thread that is not waiting: code that installs its agent. Without this, the agent's source is sent. */
  installer?: string;
  /** The socket at which the processes that it starts are to report. */
  followAt?: string;
  /** Whether tsbug has opened the inspector's port, and so closes it when it detaches. */
  closesInspector?: boolean;
  /** The program outlives the debugger, and must notice by itself if the connection drops. */
  mayLoseDebugger?: boolean;
  /** Its files may be on another machine. */
  isRemote?: boolean;
  /** Makes Ctrl-C stop the program, where it would otherwise end it. */
  trapInterrupts?: () => void;
  /** Nobody can be prompted, so only a `byebug()` that brings its commands is worth a stop. */
  isUnattended?: boolean;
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

/** What a terminal needs to know of the thread that has stopped. */
export interface StoppedThread {
  pid?: number;
  isWorker: boolean;
  /** Whether its process reports to its parent, as the processes of a test runner do. */
  isForked: boolean;
  runner?: RunnerName;
}

/** The user's terminal, which the program and other processes use between stops. */
export interface SharedTerminal {
  /** Whether it keeps the drawing of all the program's processes from the prompt by itself. */
  readonly holdsOutput: boolean;
  /** Resolves when it is the prompt's. */
  take(thread: StoppedThread): Promise<void>;
  /** The user waits for the program. Another prompt may come at once. */
  lend?(): void;
  /** No prompt is to come for now. */
  leave(): void;
}

/** One run of the debugged program, however it was started or found. */
export interface Program {
  /** Whether it is the debugger's to end. If not, `quit` only detaches. */
  readonly isOwned: boolean;
  /** The file whose first line is the first stop. */
  readonly entryPath?: string;
  /** Whether it is to be stopped wherever it is, as soon as it is reached. */
  readonly stopsAtOnce?: boolean;
  readonly terminal?: SharedTerminal;
  /** Whether its processes read from the very terminal that the prompt does. */
  readonly sharesKeyboard?: boolean;
  /** For one that runs already: settles when it has been reached, or cannot be. */
  readonly reached?: Promise<unknown>;
  readonly exited: Promise<Exit>;
  /** Calls back for each thread, now and as they come. */
  onThread(listener: (link: ThreadLink) => void): void;
  /** Call this in the turn in which the program was started. A text may come more than once. */
  onWarning?(listener: (text: string) => void): void;
  /** Resolves once all that the program has written so far has been passed on. */
  flushOutput(): Promise<void>;
  signal(signal: NodeJS.Signals): void;
  /** The id of the process that started one of its processes. */
  parentOf?(pid: number): number | undefined;
  /** Stops one of its processes until the returned function is called. */
  freeze?(pid: number): () => void;
  /** Ends an owned program and all that it started, or lets go of another. `exited` then resolves. */
  end(): void;
}

export interface Launcher {
  /** `args` replace the program's arguments from this run on. */
  start(args?: string[]): Program;
  /** The command line of the next run. A program that was only attached to has none, and cannot be restarted. */
  describe(): string | undefined;
}
