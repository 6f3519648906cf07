import { isatty, type WriteStream } from 'node:tty';
import { wantsColor } from '../repl/color';
import type { History } from '../repl/history';
import type { Input } from '../repl/input/input';
import { PipedInput } from '../repl/input/piped-input';
import { writeUnlessHungUp } from '../repl/input/terminal-codes';
import { TerminalInput } from '../repl/input/terminal-input';
import { rememberTerminalModes } from '../repl/input/terminal-modes';
import { JsonOutput } from '../repl/json-output';
import { type Output, TextOutput } from '../repl/output';
import { openTerminal } from '../support/controlling-terminal';
import { codeOf } from '../support/errors';
import { writeAll } from '../support/write-all';
import { lazy } from '../support/lazy';
import { type CommandLine, has } from './options';

/** How the debugger talks to its user, and what is left for the program. */
export interface Console {
  input: Input;
  output: Output;
  /** Set if the program's output is to become events. */
  capture?: JsonOutput;
  sharesStdin: boolean;
  /** Whether a stop could be answered. */
  hasCommandSource: boolean;
  canColor: boolean;
  terminalWidth(): number;
  restoreTerminal(): void;
}

export function openConsole(line: CommandLine, history: History): Console {
  const writeError = (text: string): void => writeUnlessHungUp(2, text);
  const capture = has(line, 'json') ? new JsonOutput(writeOutput, writeError) : undefined;
  const hasCommands = has(line, 'ex') || has(line, 'script');
  const mayPrompt = !has(line, 'batch') && !capture;
  const isPiped = !hasCommands && (!isatty(0) || (capture !== undefined && !has(line, 'batch')));
  const terminal = !mayPrompt || isPiped ? undefined : isatty(0) ? 0 : openTerminal();
  const modes = rememberTerminalModes(terminal ?? 0);
  const canColor = !capture && !has(line, 'no-color') && wantsColor(!isPiped && isatty(1));
  const screen = lazy(() => (isatty(1) ? (process.stdout as WriteStream) : undefined));
  const input =
    terminal === undefined
      ? new PipedInput({ fd: isPiped ? 0 : undefined, echo: isPiped && mayPrompt ? writeOutput : () => undefined })
      : new TerminalInput({
          inputFd: terminal,
          outputFd: terminal === 0 || isatty(1) ? 1 : terminal,
          history,
          color: canColor,
        });
  return {
    input,
    output: capture ?? new TextOutput(writeOutput, writeError),
    capture,
    sharesStdin: !isPiped,
    hasCommandSource: isPiped || terminal !== undefined,
    canColor,
    terminalWidth: () => screen()?.columns || 80,
    restoreTerminal: () => modes.restore(),
  };
}

function writeOutput(text: string): void {
  try {
    writeAll(1, text);
  } catch (error) {
    if (!codeOf(error)) throw error;
    // Node ignores SIGPIPE. With nobody left to read, the debugger leaves as other tools do.
    process.emit('SIGHUP', codeOf(error) === 'EPIPE' ? 'SIGPIPE' : 'SIGHUP');
  }
}
