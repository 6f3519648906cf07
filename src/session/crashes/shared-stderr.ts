import { isSameFile } from '../../support/platform/own-streams';
import type { Thread } from '../v8/thread';

/** Whether the thread's stderr goes to the user of the debugger. Any other may be a log, or be read by its parent. */
export function sharesStderr({ identity, link: { output } }: Thread): boolean {
  if (!identity) return false;
  const { pid, parentPid, stderr, stderrIsTerminal } = identity;
  // Inside the program, the debugger writes to the standard streams or has opened the terminal.
  if (pid === process.pid) return stderrIsTerminal || (output?.fd ?? 1) <= 2;
  return parentPid === process.pid || isSameFile(stderr, 2) || (stderrIsTerminal && output !== undefined);
}
