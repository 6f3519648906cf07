// What a system has or lacks, for the code that must go another way without it.
import { IS_WINDOWS } from './system';

export const NULL_DEVICE = IS_WINDOWS ? String.raw`\\.\nul` : '/dev/null';

/** On Windows nothing is delivered: to send any signal is to end the process. Nor can a process be stopped. */
export const HAS_SIGNALS = !IS_WINDOWS;

/** A process of Windows that leaves its console has none, so there the program shares the debugger's, and its Ctrl-C. */
export const HAS_SESSIONS = !IS_WINDOWS;

/** Whether one end of a private channel can be a child's stdout. */
export const CAN_LEND_CHANNELS = !IS_WINDOWS;

/** Whether `process.execve` works, in a Node that has it. */
export const CAN_REPLACE_PROCESS = !IS_WINDOWS;

/** Whether `process.resourceUsage` tells how often the process has waited. */
export const COUNTS_WAITS = !IS_WINDOWS;

/** The native part of the package that makes pseudo-terminals. */
export const PTY_ADDON = `@lydell/node-pty-${process.platform}-${process.arch}/pty.node`;
