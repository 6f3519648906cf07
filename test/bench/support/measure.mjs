import { spawnSync } from 'node:child_process';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { spawn } from '@lydell/node-pty';

export const ROOT = join(import.meta.dirname, '../../..');
export const BIN = join(ROOT, 'bin/tsbug.js');

const PATIENCE_MS = 300_000;
/** Code for a process's peak memory in KiB. On Linux, `maxRSS` would count that of the parent at the fork, too. */
export const PEAK_KIB = `(process.platform === 'linux'
  ? /VmHWM:\\s+(\\d+)/.exec(require('fs').readFileSync('/proc/self/status', 'utf8'))[1]
  : String(process.resourceUsage().maxRSS))`;

const PEAK = `process.on('exit', () => require('fs').writeFileSync(__dirname + '/peak', ${PEAK_KIB}));`;

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs the sides in turn, so that a busy moment falls on all. Each gives a number or an object of numbers. */
export async function medians(rounds, sides) {
  const results = sides.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, side] of sides.entries()) if (side) results[index].push(await side());
  return results.map((list) =>
    typeof list[0] === 'object'
      ? Object.fromEntries(Object.keys(list[0]).map((key) => [key, median(list.map((result) => result[key]))]))
      : median(list),
  );
}

/** The first group of the match. A run that did not do its work must not pass for a fast one. */
export function expect(pattern, text) {
  const match = pattern.exec(text);
  if (!match) throw new Error(`Expected ${pattern} in:\n${text.slice(-2000)}`);
  return match[1];
}

/** Calls `work` with a temporary project, which has this checkout's packages. */
export async function inProject(files, work) {
  const project = new Project(files);
  try {
    return await work(project);
  } finally {
    rmSync(project.folder, { recursive: true });
  }
}

class Project {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'tsbug-bench-')));
  env = { PATH: process.env.PATH, HOME: this.folder, TERM: 'xterm-256color' };

  constructor(files) {
    symlinkSync(join(ROOT, 'node_modules'), join(this.folder, 'node_modules'));
    this.write({ ...files, 'peak.cjs': PEAK });
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, name)), { recursive: true });
      writeFileSync(join(this.folder, name), text);
    }
  }

  /** To its end. Its stdout is a file, so that no reader sets the pace. */
  run(command, args, input = '') {
    const path = join(this.folder, 'stdout');
    const stdout = openSync(path, 'w');
    const began = performance.now();
    const options = { cwd: this.folder, env: this.env, input, stdio: ['pipe', stdout, 'pipe'], timeout: PATIENCE_MS };
    const { error, stderr } = spawnSync(command, args, options);
    const ms = performance.now() - began;
    closeSync(stdout);
    if (error) throw error;
    return { ms, output: readFileSync(path, 'utf8') + stderr };
  }

  /** `megabytes` is the peak of the debugger's own process. */
  tsbug(args, commands = []) {
    const run = this.run(process.execPath, ['-r', './peak.cjs', BIN, '--quit', ...args], `${commands.join('\n')}\n`);
    return { ...run, megabytes: (Number(readFileSync(join(this.folder, 'peak'), 'utf8')) * 1024) / 1e6 };
  }

  /** Calls `work` with Node on a terminal, and then ends it by typing `farewell`. */
  async onTerminal(args, farewell, work) {
    const began = performance.now();
    const terminal = spawn(process.execPath, args, { cwd: this.folder, env: this.env, cols: 100, rows: 40 });
    const exited = new Promise((resolve) => terminal.onExit(resolve));
    const timer = setTimeout(() => terminal.kill(), PATIENCE_MS);
    let [text, check] = ['', () => {}];
    terminal.onData((data) => ((text += data), check()));
    const waitFor = (pattern) =>
      new Promise((resolve, reject) => {
        exited.then(() => reject(new Error(`Ended before ${pattern}:\n${text}`)));
        check = () => {
          const plain = stripVTControlCharacters(text);
          if (!pattern.test(plain)) return;
          [text, check] = ['', () => {}];
          resolve(plain);
        };
        check();
      });
    const send = (line, pattern) => (terminal.write(`${line}\r`), waitFor(pattern));
    try {
      const result = await work({ began, waitFor, send, type: (keys) => terminal.write(keys) });
      terminal.write(`${farewell}\r`);
      return result;
    } catch (error) {
      terminal.kill();
      throw error;
    } finally {
      await exited;
      clearTimeout(timer);
    }
  }
}

/** How to drive the two debuggers on a terminal. `listing` fits once the current line has been shown. */
export const TSBUG = { args: [BIN], listing: /=> +\d+:/, ready: /\(byebug\) $/, farewell: 'quit!' };
export const NODE_INSPECT = {
  args: ['inspect', '--port=0'],
  listing: /^> ?\d+ /m,
  ready: /debug> $/,
  farewell: '.exit',
};
