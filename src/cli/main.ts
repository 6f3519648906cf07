import { defaultSettings } from '../commands';
import { errorLine, historyFor, Repl } from '../repl';
import { UserError } from '../support/errors';
import { writeAll } from '../support/write-all';
import { openConsole } from './console';
import { keepHeapSmall } from './heap';
import { answerTo, invocationOf } from './invocation';
import { type CommandLine, parseCommandLine } from './options';
import { handleSignals } from './signals';

const WRONG_CALL = 2;

/** Resolves to the exit status. `afterSession` is called once a debugging session has run its course. */
export async function main(args: string[], afterSession: () => void): Promise<number> {
  try {
    const line = parseCommandLine(args);
    const answer = answerTo(line);
    if (answer === undefined) return await debug(line, afterSession);
    writeAll(1, answer);
    return 0;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    writeAll(2, errorLine(error.message));
    return WRONG_CALL;
  }
}

async function debug(line: CommandLine, afterSession: () => void): Promise<number> {
  const settings = defaultSettings();
  const warn = (text: string): void => console.output.warn(text);
  const history = historyFor(settings, warn);
  const console = openConsole(line, history);
  const invocation = invocationOf(line, console, warn);
  const heap = keepHeapSmall();
  // In a terminal, a command's end is the end, as it would be without the debugger.
  const quitsAtEnd = invocation.quitsAtEnd || line.isCommand;
  const repl = new Repl({ ...console, ...invocation, quitsAtEnd, history, settings, afterLaunch: heap.afterLaunch });
  handleSignals(repl, console);
  try {
    const status = await repl.run();
    heap.stop();
    afterSession();
    return status;
  } finally {
    console.input.close();
  }
}
