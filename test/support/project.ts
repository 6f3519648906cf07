// Temporary projects, and the real executable run on them.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, sep } from 'node:path';
import { startTerminal, type TerminalOptions } from './terminal';

export const ROOT = join(__dirname, '../..');
export const TSBUG = join(ROOT, 'bin/tsbug.js');
export const NODE_MAJOR = parseInt(process.versions.node);
const IS_WINDOWS = process.platform === 'win32';

export const PATIENCE_MS = Number(process.env.TSBUG_TEST_PATIENCE_MS ?? 60_000);
const PROMPT = /\(byebug(?::[a-z-]+)?\) /;

// Windows makes symlinks only for some users. So there a project lies in the checkout, and finds the packages above it.
const scratch = realpathSync.native(mkdtempSync(IS_WINDOWS ? join(ROOT, '.scratch-') : join(tmpdir(), 'tsbug-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

export interface RunOptions {
  input?: string | Buffer;
  env?: Record<string, string | undefined>;
}

export interface Outcome {
  stdout: string;
  stderr: string;
  status: number | null;
  signal: string | null;
}

/** What a piped session printed, with the project's folder left out of paths. */
export interface Transcript extends Outcome {
  /** All before the first prompt. */
  opening: string;
  /** What followed each prompt, without the echoed command. */
  replies: string[];
  /** The line of the arrow in each listing, as `FILE:LINE`. */
  stops: string[];
}

export class Project {
  readonly folder: string;
  readonly home = mkdtempSync(join(scratch, 'home-'));

  constructor(
    files: Record<string, string | Buffer> = {},
    parent = scratch,
    private readonly executable = TSBUG,
  ) {
    this.folder = mkdtempSync(join(parent, 'project-'));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Text that starts with a line break loses that, and its indentation. */
  write(name: string, content: string | Buffer): this {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), typeof content === 'string' ? dedent(content) : content);
    return this;
  }

  /** Makes packages of this checkout, or `tsbug` itself, importable. */
  link(...names: string[]): this {
    if (IS_WINDOWS) return names.includes('tsbug') ? this.copyPackage() : this;
    for (const name of names) {
      mkdirSync(dirname(this.path(`node_modules/${name}`)), { recursive: true });
      symlinkSync(name === 'tsbug' ? ROOT : join(ROOT, 'node_modules', name), this.path(`node_modules/${name}`));
    }
    return this;
  }

  private copyPackage(): this {
    for (const name of ['bin', 'dist', 'package.json'])
      cpSync(join(ROOT, name), this.path(`node_modules/tsbug/${name}`), { recursive: true });
    return this;
  }

  /** Puts the `tsbug` command into `node_modules/.bin`. */
  linkCommand(): this {
    mkdirSync(this.path('node_modules/.bin'), { recursive: true });
    symlinkSync(this.executable, this.path('node_modules/.bin/tsbug'));
    return this;
  }

  /** Without what the machine or the test runner would add. */
  env(changes: RunOptions['env'] = {}) {
    const unset = {
      XDG_STATE_HOME: undefined,
      NO_COLOR: undefined,
      FORCE_COLOR: undefined,
      NODE_TEST_CONTEXT: undefined,
      // Node 20 would read these as it starts, which doubles the time of that.
      NODE_EXTRA_CA_CERTS: undefined,
    };
    const path = `${dirname(process.execPath)}${delimiter}${process.env.PATH}`;
    const own = { HOME: this.home, XDG_CACHE_HOME: join(scratch, 'cache'), PATH: path, TSBUG_STACKS: '1' };
    const profile = { USERPROFILE: this.home, LOCALAPPDATA: join(this.home, 'Local'), XDG_CACHE_HOME: undefined };
    return { ...process.env, ...unset, CI: undefined, ...own, ...(IS_WINDOWS && profile), ...changes };
  }

  /** With pipes for stdio, and no controlling terminal. */
  start(command: string, args: string[], env?: RunOptions['env'], encoding: BufferEncoding = 'utf8') {
    const child = spawn(command, args, { cwd: this.folder, env: this.env(env), detached: !IS_WINDOWS });
    const output = { stdout: '', stderr: '' };
    let taken = 0;
    child.stdout.setEncoding(encoding).on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    child.stdin.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE' && error.code !== 'EOF') throw error;
    });
    const transcript = () =>
      `${args.join(' ')}\n--- stdout\n${output.stdout.slice(-6000)}\n--- stderr\n${output.stderr}`;
    const ended = new Promise<Outcome>((resolve, reject) => {
      const timer = setTimeout(() => {
        reject(new Error(`Timed out: ${transcript()}`));
        if (IS_WINDOWS) child.kill();
        else process.kill(-child.pid!, 'SIGKILL');
      }, PATIENCE_MS);
      child.on('close', (status, signal) => {
        clearTimeout(timer);
        resolve({ ...output, status, signal });
      });
    });
    /** Takes stdout up to the end of the next match. */
    async function waitFor(expected: RegExp): Promise<string> {
      for (;;) {
        const match = expected.exec(output.stdout.slice(taken));
        if (match) return output.stdout.slice(taken, (taken += match.index + match[0].length));
        const more = await Promise.race([once(child.stdout, 'data'), ended.then(() => undefined)]);
        if (!more) throw new Error(`Ended while waiting for ${expected}: ${transcript()}`);
      }
    }
    return { child, output, ended, waitFor };
  }

  run(command: string, args: string[], { input, env }: RunOptions = {}): Promise<Outcome> {
    const { child, ended } = this.start(command, args, env);
    child.stdin.end(input);
    return ended;
  }

  node(args: string[], options?: RunOptions): Promise<Outcome> {
    return this.run(process.execPath, args, options);
  }

  tsbug(args: string[], options?: RunOptions): Promise<Outcome> {
    return this.node([this.executable, ...args], options);
  }

  /** Pipes the commands in, and then ends the input. */
  async debug(args: string | string[], commands: string[], env?: RunOptions['env']): Promise<Transcript> {
    const outcome = await this.tsbug([args].flat(), { input: commands.map((command) => `${command}\n`).join(''), env });
    return this.transcript(outcome);
  }

  transcript(outcome: Outcome): Transcript {
    const [stdout, stderr] = [outcome.stdout, outcome.stderr].map((text) => this.relative(text));
    const [opening, ...parts] = stdout.split(PROMPT);
    const replies = parts.map((part) => part.replace(/^.*\n/, '').trimEnd());
    return { ...outcome, stdout, stderr, opening, replies, stops: stopsIn(stdout) };
  }

  /** A piped session that is driven one command at a time. */
  session(args: string | string[], env?: RunOptions['env']) {
    const started = this.start(process.execPath, [this.executable, ...[args].flat()], env);
    // Not only at the end of the output: a process that runs on may write straight after it.
    const prompt = async () => this.relative(await started.waitFor(PROMPT));
    const send = async (command: string) => {
      started.child.stdin.write(`${command}\n`);
      return (await prompt()).replace(/^.*\n/, '').replace(new RegExp(`\n?${PROMPT.source}$`), '');
    };
    const end = async () => {
      started.child.stdin.end();
      return this.transcript(await started.ended);
    };
    return { ...started, prompt, send, end };
  }

  /** The executable on a pseudo-terminal. */
  terminal(args: string[], options: TerminalOptions = {}) {
    return startTerminal(process.execPath, [this.executable, ...args], {
      cols: 120,
      ...options,
      cwd: this.folder,
      env: this.env(options.env),
    });
  }

  relative(text: string): string {
    return text.replaceAll(this.folder + sep, '');
  }
}

/** A transcript may have a listing straight after a runner's status line, though on the screen it starts a new one. */
export function stopsIn(text: string): string[] {
  return [...text.matchAll(/\[\d+, \d+\] in (.*)\n(?: .*\n)*=> +(\d+):/gm)].map(([, file, line]) => `${file}:${line}`);
}

/** The options of a test that other systems skip, with the reason. */
export function onLinux(reason: string): { skip: string | false } {
  return { skip: process.platform !== 'linux' && `Linux only: ${reason}` };
}

/** A zombie has ended too: in a container nobody may be there to collect it. */
export function isAlive(pid: number): boolean {
  if (IS_WINDOWS) return takesSignals(pid);
  return !/^Z?$/.test(
    spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' })
      .stdout.trim()
      .slice(0, 1),
  );
}

function takesSignals(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false;
    throw error;
  }
}

function dedent(text: string): string {
  const indentation = /^\n( *)/.exec(text)?.[1];
  if (indentation === undefined) return text;
  return `${text
    .slice(1)
    .replace(new RegExp(`^ {0,${indentation.length}}`, 'gm'), '')
    .trimEnd()}\n`;
}
