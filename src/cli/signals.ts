import { constants } from 'node:os';
import type { Repl } from '../repl';
import { HAS_SESSIONS } from '../support/platform/abilities';
import type { Console } from './console';

// Windows has no such signal, but a reader that leaves is the same there.
const SIGPIPE = 13;

/** Where the program has a session of its own, the terminal's signals reach only the debugger. */
export function handleSignals(repl: Repl, console: Console): void {
  const { session } = repl;
  let isLeaving = false;
  let unansweredSince: number | undefined;

  process.on('SIGINT', () => {
    const { state, stop, isOwned, isDetached, isInterrupting, entryPath } = session.status();
    const hasNothingToStop = state !== 'starting' && entryPath === undefined && session.threads().length === 0;
    // With nobody to prompt, Ctrl-C means what it would without the debugger.
    if (!console.takesInterrupts || repl.isInputOver || isDetached || hasNothingToStop) {
      if (stop || !isOwned) leave('SIGINT');
      // Where it has no session, it has had the key itself, unless it was told to ignore that.
      else if (HAS_SESSIONS || console.takesInterrupts) session.signalProgram('SIGINT');
    } else if (state === 'running' && isInterrupting && performance.now() - (unansweredSince ?? Infinity) > 1000) {
      if (!isOwned) return leave('SIGINT');
      repl.warn('The program does not answer, as inside a blocking call. It gets SIGINT itself.');
      session.signalProgram('SIGINT');
    } else {
      if (!isInterrupting) unansweredSince = performance.now();
      session.interrupt();
    }
  });
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const) process.on(signal, leave);
  if (!HAS_SESSIONS) return;
  process.on('SIGWINCH', () => {
    const relay = console.relay();
    if (relay) relay.resize();
    else forward('SIGWINCH');
  });
  process.on('SIGCONT', () => {
    console.relay()?.resize();
    console.relay()?.listen();
    forward('SIGCONT');
  });
  process.on('SIGTSTP', () => {
    console.relay()?.suspend();
    forward('SIGSTOP');
    process.kill(process.pid, 'SIGSTOP');
  });

  function forward(signal: NodeJS.Signals): void {
    const { isOwned, end } = session.status();
    if (isOwned && !end) session.signalProgram(signal);
  }

  function leave(signal: NodeJS.Signals): void {
    if (isLeaving) return;
    isLeaving = true;
    void session.terminate().finally(() => {
      console.input.close();
      console.restoreTerminal();
      process.exit(128 + (constants.signals[signal] ?? SIGPIPE));
    });
  }
}
