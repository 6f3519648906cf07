// A small command loop around the inputs, for the tests to type at. It prints each result as `got JSON`.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { openSync } from 'node:fs';
import { isatty } from 'node:tty';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { signalOnOurDeath } from '../../src/support/platform/processes/signals';
import { History } from '../../src/repl/input/history/history';
import type { Input } from '../../src/repl/input/input';
import { PipedInput } from '../../src/repl/input/piped-input';
import { TerminalInput } from '../../src/repl/input/terminal-input';
import { rememberTerminalModes } from '../../src/terminal/terminal-modes';
import { writeAll } from '../../src/support/write-all';

const print = (text: string) => writeAll(1, text);
const got = (value: unknown) => print(`got ${JSON.stringify(value)}\n`);
const never = () => new Promise<never>(() => undefined);

async function complete(text: string) {
  const word = /\w*$/.exec(text)![0];
  if (word === 'stuck') await never();
  if (word === 'broken') throw new Error('no scope');
  await new Promise(setImmediate);
  return { word, candidates: ['display', 'disable', 'finish'].filter((name) => name.startsWith(word)) };
}

async function loop(input: Input) {
  const modes = rememberTerminalModes(0);
  let reading = new AbortController();
  let child: ChildProcess | undefined;
  if (isMainThread) process.on('SIGUSR2', () => reading.abort(new Error('given up')));

  /** The program runs until it reports a stop, and then stands still as a paused one does. */
  async function runProgram() {
    input.release();
    if (child) child.kill('SIGCONT');
    else {
      child = spawn(process.execPath, ['-e', process.env.PROGRAM!], { stdio: [0, 1, 2, 'ipc'], detached: true });
      child.once('exit', signalOnOurDeath(child.pid!, 'KILL'));
    }
    await Promise.race([once(child, 'message').then(() => child!.kill('SIGSTOP')), once(child, 'exit')]);
  }

  async function endProgram(signal: NodeJS.Signals) {
    child!.kill(signal);
    child!.kill('SIGCONT');
    await once(child!, 'exit');
  }

  const commands: Record<string, (interrupted: Promise<void>) => unknown> = {
    continue: runProgram,
    vanish() {
      input.close();
      // Node would restore the modes itself at any other exit.
      process.kill(process.pid, 'SIGKILL');
    },
    step: () => input.release(),
    partial: () => print('no newline'),
    full: () => print('x'.repeat(80)),
    confirm: async () => got(await input.confirm('Really quit?')),
    choose: async () => got(await input.choose('Which file?', ['src/a.ts', 'lib/a.ts', 'bad\x1b[2Jname'])),
    term: () => endProgram('SIGTERM').then(() => got('ended')),
    async kill() {
      await endProgram('SIGKILL');
      input.release();
      modes.restore();
    },
    async slow(interrupted) {
      print('working\n');
      await interrupted;
      got('interrupted');
    },
  };

  for (;;) {
    reading = new AbortController();
    const isUnfinished = (text: string) => text.split('{').length > text.split('}').length;
    let line: string | undefined;
    try {
      line = await input.read('(test) ', { isUnfinished, complete, signal: reading.signal });
    } catch (error) {
      print(`*** ${(error as Error).message}\n`);
      continue;
    }
    if (line === undefined || line === 'close') break;
    if (line === 'quit') {
      if (await input.confirm('Really quit?')) break;
    } else if (Object.hasOwn(commands, line)) {
      let interrupt = () => {};
      const interrupted = new Promise<void>((resolve) => (interrupt = resolve));
      await input.attend(async () => commands[line](interrupted), interrupt);
    } else got(line.length > 1000 ? line.length : line);
  }
  input.close();
  child?.kill('SIGKILL');
}

function openInput(): Input {
  if (!isatty(0)) return new PipedInput({ fd: 0, echo: print });
  const history = new History({ file: () => process.env.HISTORY!, size: () => 50, isSaved: () => true, warn: print });
  const fd = isMainThread ? undefined : openSync('/dev/tty', 'r+');
  return new TerminalInput({ inputFd: fd ?? 0, outputFd: fd ?? 1, history, color: false });
}

if (isMainThread && process.argv[2] === 'worker') {
  const done = new Int32Array(new SharedArrayBuffer(4));
  new Worker(__filename, { workerData: done });
  Atomics.wait(done, 0, 0);
} else {
  void loop(openInput()).then(() => {
    process.exitCode = 7;
    if (isMainThread) return;
    Atomics.store(workerData, 0, 1);
    Atomics.notify(workerData, 0);
  });
}
