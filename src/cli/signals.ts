import { constants } from 'node:os';
import type { Repl } from '../repl';
import type { Console } from './console';

/** The program has a session of its own, so the terminal's signals reach only the debugger. */
export function handleSignals(repl: Repl, console: Console): void {
  const { session } = repl;
  let isLeaving = false;
  let unansweredSince: number | undefined;

  process.on('SIGINT', () => {
    const { state, stop, isOwned, isDetached, isInterrupting, entryPath } = session.status();
    const hasNothingToStop = state !== 'starting' && entryPath === undefined && session.threads().length === 0;
    // With nobody to prompt, Ctrl-C means what it would without the debugger.
    if (!console.hasCommandSource || repl.isInputOver || isDetached || hasNothingToStop) {
      if (stop || !isOwned) leave('SIGINT');
      else session.signalProgram('SIGINT');
    } else if (state === 'running' && isInterrupting && performance.now() - (unansweredSince ?? Infinity) > 1000) {
      if (!isOwned) return leave('SIGINT');
      repl.warn('The program does not answer, as inside a blocking call. It gets SIGINT itself.');
      session.signalProgram('SIGINT');
    } else {
      if (!isInterrupting) unansweredSince = performance.now();
      session.interrupt();
    }
  });
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT'] as const) process.on(signal, leave);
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
      process.exit(128 + constants.signals[signal]);
    });
  }
}
