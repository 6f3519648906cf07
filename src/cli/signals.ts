import { constants } from 'node:os';
import type { Repl } from '../repl/repl';
import type { Console } from './console';

/** The program has a session of its own, so the terminal's signals reach only the debugger. */
export function handleSignals(repl: Repl, console: Console): void {
  const { session } = repl;
  let isLeaving = false;
  let unansweredSince: number | undefined;

  process.on('SIGINT', () => {
    const { execution, program } = session;
    const hasNothingToStop = execution?.debuggees.length === 0 && program?.entryPath === undefined;
    // With nobody to prompt, Ctrl-C means what it would without the debugger.
    if (!console.hasCommandSource || repl.isInputOver || execution?.isReleased || hasNothingToStop) {
      if (session.stop || !program?.isOwned) leave('SIGINT');
      else program.signal('SIGINT');
    } else if (
      session.state === 'running' &&
      session.execution?.isInterrupting &&
      performance.now() - (unansweredSince ?? Infinity) > 1000
    ) {
      if (!program?.isOwned) return leave('SIGINT');
      repl.warn('The program does not answer, as inside a blocking call. It gets SIGINT itself.');
      program.signal('SIGINT');
    } else {
      if (!session.execution?.isInterrupting) unansweredSince = performance.now();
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
    if (session.program?.isOwned && !session.end) session.program.signal(signal);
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
