// Where the program cannot have a session of its own, Ctrl-C reaches each of its processes as well as the debugger.
import { existsSync, writeFileSync } from 'node:fs';
import { HAS_SESSIONS } from '../../support/platform/abilities';
import { trapInterrupts } from '../node/process-hooks';

const markOf = (socket: string): string => `${socket}.interrupts`;

/** For the debugger that listens at `socket`: has the processes that start from now on ignore Ctrl-C. */
export function claimInterrupts(socket: string): void {
  if (!HAS_SESSIONS) writeFileSync(markOf(socket), '');
}

export function leaveInterruptsToDebugger(socket: string | undefined): void {
  if (HAS_SESSIONS || socket === undefined || !existsSync(markOf(socket))) return;
  // This event makes Node catch the signal, though there is no listener for the program to see.
  const catchSignal = (): void => void (process as NodeJS.EventEmitter).emit('newListener', 'SIGINT', catchSignal);
  trapInterrupts(() => true, catchSignal);
  catchSignal();
}
