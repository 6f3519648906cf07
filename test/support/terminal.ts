// Runs a command on a pseudo-terminal, types into it, and waits on what it prints.
import { readSync } from 'node:fs';
import type { Socket } from 'node:net';
import { after } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { type IPty, spawn } from '@lydell/node-pty';
import type { Terminal as Emulator } from '@xterm/headless';

const PATIENCE_MS = Number(process.env.TSBUG_TEST_PATIENCE_MS ?? 60_000);
// How the prompt makes sure that it starts on a fresh line. Its spaces are no more part of the text than its codes are.
// eslint-disable-next-line no-control-regex
const FRESH_LINE = / \x1b\[\d+C {2}\r/g;
// eslint-disable-next-line no-control-regex
const UNFINISHED_CODE = /(?: \x1b\[\d+C {0,2}|\x1b(?:\[[0-?]*)?)$/;

// A test that fails half-way must not keep its file from ending.
const started: Terminal['kill'][] = [];
after(() => started.forEach((kill) => kill()));

export interface TerminalOptions {
  cwd?: string;
  /** Added to this process's environment. An undefined value removes the variable. */
  env?: Record<string, string | undefined>;
  cols?: number;
  rows?: number;
}

export interface Exit {
  exitCode: number;
  /** The signal's number, or 0. */
  signal: number;
}

export interface Terminal {
  readonly pid: number;
  readonly exited: Promise<Exit>;
  /** All output so far, with its escape codes. */
  readonly raw: string;
  /** All output so far, without escape codes and carriage returns. */
  readonly text: string;
  /** Enter is `\r`. */
  type(keys: string): void;
  /** Waits for a match in the `text` that no earlier wait took, and takes and returns it up to the end of the match. */
  waitFor(expected: string | RegExp): Promise<string>;
  /** What a user would see, scrollback included, a row to a line, without blanks at the ends of rows. */
  screen(): Promise<string>;
  resize(cols: number, rows: number): void;
  /** Does nothing once the command has ended. */
  kill(signal?: string): void;
  /** Closes the terminal, as closing its window does. */
  hangUp(): void;
}

function environment(changes: TerminalOptions['env']): Record<string, string> {
  // The test runner's own variables would change how the command colours and reports.
  const neutral = { TERM: 'xterm-256color', NO_COLOR: undefined, FORCE_COLOR: undefined, NODE_TEST_CONTEXT: undefined };
  const entries = Object.entries({ ...process.env, ...neutral, ...changes });
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

function plainText(raw: string): string {
  const whole = raw.replace(UNFINISHED_CODE, '').replace(FRESH_LINE, '');
  return stripVTControlCharacters(whole).replaceAll('\r', '');
}

function endOfMatch(text: string, expected: string | RegExp): number | undefined {
  if (typeof expected === 'string')
    return text.includes(expected) ? text.indexOf(expected) + expected.length : undefined;
  const match = new RegExp(expected).exec(text);
  return match ? match.index + match[0].length : undefined;
}

function rowsOf(emulator: Emulator): string {
  const buffer = emulator.buffer.active;
  const rows = Array.from({ length: buffer.length }, (_, row) => buffer.getLine(row)?.translateToString().trimEnd());
  return rows.join('\n').trimEnd();
}

/** node-pty closes the terminal soon after the command has ended, read or not, which a busy machine may not have done. */
function readToEndBeforeClosing(pty: IPty, received: (data: string) => void): void {
  const { _socket: socket, fd } = pty as unknown as { _socket: Socket; fd: number };
  const destroy = socket.destroy.bind(socket);
  socket.destroy = (error) => {
    const buffer = Buffer.alloc(65_536);
    try {
      for (let size; !socket.destroyed && (size = readSync(fd, buffer)) > 0; ) received(buffer.toString('utf8', 0, size));
    } catch (failure) {
      if (!['EAGAIN', 'EIO'].includes((failure as NodeJS.ErrnoException).code!)) throw failure;
    }
    return destroy(error);
  };
}

export function startTerminal(command: string, args: string[], options: TerminalOptions = {}): Terminal {
  const { cwd, cols = 80, rows = 24 } = options;
  const env = environment(options.env);
  const pty = spawn(command, args, { name: env.TERM, cwd, env, cols, rows });
  const resizes: { at: number; cols: number; rows: number }[] = [];
  const waiting = new Set<() => void>();
  let raw = '';
  let taken = 0;
  let exit: Exit | undefined;

  const received = (data: string) => {
    raw += data;
    for (const check of waiting) check();
  };
  pty.onData(received);
  readToEndBeforeClosing(pty, received);
  const exited = new Promise<Exit>((resolve) => {
    pty.onExit(({ exitCode, signal = 0 }) => {
      resolve((exit = { exitCode, signal }));
      for (const check of waiting) check();
    });
  });

  function waitFor(expected: string | RegExp): Promise<string> {
    // Made here, so that its stack names the line of the test.
    const { stack = '' } = new Error();
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => fail('Timed out'), PATIENCE_MS);
      function stop(): void {
        clearTimeout(timer);
        waiting.delete(check);
      }
      function fail(cause: string): void {
        stop();
        const text = plainText(raw);
        const wanted = typeof expected === 'string' ? JSON.stringify(expected) : String(expected);
        const transcript = `${text.slice(0, taken)}<<waiting from here>>${text.slice(taken)}`;
        const failure = new Error(`${cause} while waiting for ${wanted}. The transcript:\n${transcript}`);
        failure.stack = stack.replace(/^Error.*/, () => `Error: ${failure.message}`);
        kill();
        reject(failure);
      }
      function check(): void {
        const fresh = plainText(raw).slice(taken);
        const end = endOfMatch(fresh, expected);
        if (end !== undefined) {
          stop();
          taken += end;
          resolve(fresh.slice(0, end));
        } else if (exit) fail(`The command ended with ${JSON.stringify(exit)}`);
      }
      waiting.add(check);
      check();
    });
  }

  async function screen(): Promise<string> {
    // Loaded here, because most tests never look at the screen.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { Terminal } = require('@xterm/headless') as typeof import('@xterm/headless');
    const emulator = new Terminal({ cols, rows, scrollback: 10_000, allowProposedApi: true });
    const show = (data: string) => new Promise<void>((resolve) => emulator.write(data, resolve));
    let shown = 0;
    for (const resize of resizes) {
      await show(raw.slice(shown, resize.at));
      emulator.resize(resize.cols, resize.rows);
      shown = resize.at;
    }
    await show(raw.slice(shown));
    const text = rowsOf(emulator);
    emulator.dispose();
    return text;
  }

  function kill(signal = 'SIGKILL'): void {
    if (!exit) pty.kill(signal);
  }

  started.push(kill);
  return {
    pid: pty.pid,
    exited,
    get raw() {
      return raw;
    },
    get text() {
      return plainText(raw);
    },
    type: (keys) => pty.write(keys),
    waitFor,
    screen,
    resize(cols, rows) {
      resizes.push({ at: raw.length, cols, rows });
      pty.resize(cols, rows);
    },
    kill,
    hangUp: () => (pty as unknown as { destroy(): void }).destroy(),
  };
}
