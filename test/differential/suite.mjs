// Runs a project's test command, plain or under tsbug, and keeps what it printed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { delimiter, join } from 'node:path';
import { outcomesIn } from './outcomes.mjs';

const TSBUG = join(import.meta.dirname, '../../bin/tsbug.js');

export class WrongCall extends Error {}

export class Suite {
  /** What is kept for one folder, command and Node is never taken for another's. */
  constructor(folder, command, keptIn) {
    this.folder = folder;
    this.command = command;
    const key = createHash('sha256').update(JSON.stringify([folder, command, process.version]));
    this.records = join(keptIn, key.digest('hex').slice(0, 12));
    mkdirSync(this.records, { recursive: true });
  }

  /** The plain runs that earlier calls have made. */
  keptPlainRuns() {
    const runs = [];
    while (existsSync(this.#path(`plain-${runs.length + 1}`, 'json')))
      runs.push(this.#read(`plain-${runs.length + 1}`));
    return runs;
  }

  plain(number) {
    return this.#run(`plain-${number}`, this.command);
  }

  /** `log` has the real path of a file, a line in it, and an expression. */
  debugged(log) {
    const commands = log ? ['-e', `log ${log.path}:${log.line} ${log.expression}`] : [];
    const command = [process.execPath, TSBUG, '--batch', '--no-rc', ...commands, '--', ...this.command];
    return this.#run(log ? 'logged' : 'debugged', command, log);
  }

  #run(name, [command, ...args], log) {
    const streams = ['out', 'err'].map((ending) => openSync(this.#path(name, ending), 'w'));
    const PATH = [join(this.folder, 'node_modules/.bin'), process.env.PATH].join(delimiter);
    const began = performance.now();
    const { status, signal, error } = spawnSync(command, args, {
      cwd: this.folder,
      env: { ...process.env, PATH },
      stdio: ['ignore', ...streams],
    });
    streams.forEach((stream) => closeSync(stream));
    if (error)
      throw new WrongCall(`Cannot run ${command}: ${error.code === 'ENOENT' ? 'no such command' : error.code}.`);
    const seconds = Math.round((performance.now() - began) / 1000);
    writeFileSync(
      this.#path(name, 'json'),
      JSON.stringify({ status: status ?? 128 + constants.signals[signal], seconds }),
    );
    return this.#read(name, log);
  }

  #read(name, log) {
    const [stdout, stderr, ending] = ['out', 'err', 'json'].map((end) => readFileSync(this.#path(name, end), 'utf8'));
    // A logged line can land in the middle of one of the runner's.
    const [before, ...logged] = log ? stdout.split(`${log.path}:${log.line}: `) : [stdout];
    const own = before + logged.map((text) => text.slice(text.indexOf('\n') + 1)).join('');
    const notices = [...new Set(stderr.match(/^\*\*\* .*/gm))];
    return { ...JSON.parse(ending), outcomes: outcomesIn(`${own}\n${stderr}`), hits: logged.length, notices };
  }

  #path(name, ending) {
    return join(this.records, `${name}.${ending}`);
  }
}
