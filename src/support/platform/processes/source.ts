export interface ProcessInfo {
  /** Windows tells the next two only through PowerShell, which may be missing. */
  parent?: number;
  /** The name of its executable. */
  name?: string;
  /** Its place in job control, which Windows does not have. */
  job?: {
    group: number;
    leadsSession: boolean;
    /** Whether it has a terminal, which another job has the use of. */
    isInBackground: boolean;
    /** Tells its controlling terminal from others. */
    terminal: string;
  };
}

/** One system's way to learn about processes. */
export interface ProcessSource {
  /** Undefined if there is no such process, or it has ended. */
  info(pid: number): ProcessInfo | undefined;
  /** Empty if that cannot be told. */
  commandLine(pid: number): string;
  /** Gives the children of any process, as of this call. */
  family(): (parent: number) => number[];
}
