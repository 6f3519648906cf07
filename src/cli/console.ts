import { fstatSync, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { Streams } from '../launch';
import {
  type History,
  type Input,
  JsonOutput,
  type Output,
  PipedInput,
  TerminalInput,
  TextOutput,
  wantsColor,
  type Write,
} from '../repl';
import { codeOf, messageOf } from '../support/errors';
import { HAS_SESSIONS } from '../support/platform/abilities';
import { openTerminal } from '../support/platform/console';
import { writeAll } from '../support/write-all';
import { rememberTerminalModes, sizeOf, writeUnlessHungUp } from '../terminal';
import { type CommandLine, has } from './options';
import { TerminalRelay } from './terminal-relay';

/** How the debugger talks to its user, and what is left for the program. */
export interface Console extends Streams {
  input: Input;
  output: Output;
  /** The terminal of the program's present run. */
  relay(): TerminalRelay | undefined;
  hasKeyboard: boolean;
  canColor: boolean;
  terminalWidth(): number;
  beforeMove(): void;
  restoreTerminal(): void;
}

export function openConsole(line: CommandLine, history: History): Console {
  const writeError = (text: string): void => writeUnlessHungUp(2, text);
  const json = has(line, 'json') ? new JsonOutput(writeOutput, writeError) : undefined;
  const capture = json?.capture;
  const hasCommands = has(line, 'ex') || has(line, 'script');
  const mayPrompt = !has(line, 'batch') && !capture;
  const isPiped = !hasCommands && (!isatty(0) || (capture !== undefined && !has(line, 'batch')));
  const keyboard = !mayPrompt || isPiped ? undefined : isatty(0) ? 0 : openTerminal();
  // With a prompt, the debugger speaks on the terminal wherever stdout goes.
  const screen = isatty(1) ? 1 : keyboard === 0 ? (openTerminal() ?? 0) : keyboard;
  const lent = capture || !HAS_SESSIONS ? undefined : keyboard === undefined ? terminalWithoutPrompt(isPiped) : screen;
  const modes = rememberTerminalModes(keyboard ?? lent ?? 0, keyboard === undefined ? undefined : screen);
  const canColor = !capture && !has(line, 'no-color') && wantsColor(!isPiped && screen !== undefined);
  const prompt =
    keyboard === undefined
      ? undefined
      : new TerminalInput({ inputFd: keyboard, outputFd: screen ?? keyboard, history, color: canColor });
  let relay: TerminalRelay | undefined;
  const inTurn = (write: Write): Write => {
    return (text) => {
      relay?.flush();
      if (prompt) prompt.aside(() => write(text));
      else write(text);
    };
  };
  const write: Write = screen === undefined || screen === 1 ? writeOutput : (text) => writeUnlessHungUp(screen, text);
  const output = json ?? new TextOutput(inTurn(write), inTurn(writeError));
  let hasTerminals = true;
  const input =
    prompt ?? new PipedInput({ fd: isPiped ? 0 : undefined, echo: isPiped && mayPrompt ? write : () => undefined });
  return {
    input,
    output,
    capture,
    sharesStdin: !isPiped,
    takesInterrupts: isPiped || keyboard !== undefined,
    lendTerminal() {
      if (lent === undefined || !hasTerminals) return undefined;
      try {
        return (relay = new TerminalRelay({ fd: lent, streams: streamsOnTerminal(), modes, prompt }));
      } catch (error) {
        hasTerminals = false;
        output.warn(
          `The program has to share this terminal, and cannot open /dev/tty: ${messageOf(error).split('\n')[0]}. ` +
            'Install tsbug with its optional dependencies.',
        );
        return undefined;
      }
    },
    relay: () => relay,
    hasKeyboard: keyboard !== undefined,
    canColor,
    terminalWidth: () => (screen === undefined ? 80 : prompt?.isTaken ? prompt.width() : sizeOf(screen).columns),
    beforeMove: () => (relay?.isOpen && prompt ? prompt.standBy() : input.release()),
    restoreTerminal: () => modes.restore(),
  };
}

/** Keys that may be meant for a pager, or for a job beside this one, are left alone. */
function terminalWithoutPrompt(hasPipedCommands: boolean): number | undefined {
  if (isatty(1)) return isatty(0) || hasPipedCommands ? 1 : undefined;
  const stdout = fstatSync(1);
  return isatty(0) && !stdout.isFIFO() && !stdout.isSocket() ? openTerminal() : undefined;
}

/** A stream may have been sent to another terminal. */
function streamsOnTerminal(): number[] {
  const terminals = [0, 1, 2].filter((fd) => isatty(fd));
  const alias = statSync('/dev/tty', { throwIfNoEntry: false })?.rdev;
  const own = terminals.map((fd) => fstatSync(fd).rdev).find((device) => device !== alias);
  return terminals.filter((fd) => [own, alias].includes(fstatSync(fd).rdev));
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
