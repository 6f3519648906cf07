import type { Thread } from '../v8/thread';

export interface Watchpoint {
  id: number;
  expression: string;
  command: 'watch' | 'tracevar';
  stops: boolean;
  /** The file whose variables it names. */
  path?: string;
  /** Absent if it names only globals and a file's own variables. It then holds in every thread and run. */
  origin?: WatchOrigin;
}

/** The frame that gave the names of a watch their meaning. */
export interface WatchOrigin {
  thread: Thread;
  /** Where each variable that it names is declared. */
  declared: Map<string, number>;
  /** The function whose locals it reads, by where that starts in the source. */
  owner?: number | 'top level';
  functionName: string;
  /** For a property path, the local that it starts from. */
  root?: string;
  isGenerator: boolean;
}
