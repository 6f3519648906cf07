import { node } from '../support/library/platform';
import { prepareForDebuggers } from './debuggers';
import { DebugLogError } from './error';
import * as functions from './functions';
import { log, type Sink } from './log';
import { logPathOf } from './log-file';

/** A function or a `debug` method gets each entry without its last newline. A `write` method gets it with that. */
export type Logger = ((entry: string) => void) | { debug(entry: string): unknown } | { write(text: string): unknown };

export interface Configuration {
  /** The file to write in the place of `./debug.log`. */
  filename?: string;
  /** Takes the entries in the place of a file. */
  logger?: Logger;
  color?: boolean;
  /** The name of a global for `debug`. The four below do the same for their functions. */
  debug?: string;
  trace?: string;
  time?: string;
  diff?: string;
  section?: string;
}

const FUNCTIONS = ['debug', 'trace', 'time', 'diff', 'section'] as const;
const OPTIONS = ['filename', 'logger', 'color', ...FUNCTIONS];
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

let isConfigured = false;

/** Picks where the log goes, and defines the named functions as globals. A call that throws has changed nothing. */
export function configure(configuration: Configuration = {}): void {
  if (isConfigured) return console.error('DebugLog: it is already configured, so this call of configure is ignored.');
  check(configuration);
  const { filename, logger, color = false } = configuration;
  const globals = globalsOf(configuration);
  if (logger !== undefined) log.useSink(sinkOf(logger));
  else if (node) log.useFile(filename === undefined ? undefined : logPathOf(filename));
  log.useColor(color);
  for (const [name, value] of globals) {
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
  isConfigured = true;
  if (configuration.trace !== undefined) prepareForDebuggers(configuration.trace);
}

function check(configuration: Configuration): void {
  if (typeof configuration !== 'object' || configuration === null) {
    throw new DebugLogError("configure takes an object, such as { filename: 'app.log' }.");
  }
  const unknown = Object.keys(configuration).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) throw new DebugLogError(`There is no option ${unknown}. There are ${OPTIONS.join(', ')}.`);
  const { filename, logger, color } = configuration;
  if (filename !== undefined && (typeof filename !== 'string' || filename === '')) {
    throw new DebugLogError('filename must be a path.');
  }
  if (filename !== undefined && logger !== undefined) throw new DebugLogError('Give a filename or a logger, not both.');
  if (color !== undefined && typeof color !== 'boolean') throw new DebugLogError('color must be true or false.');
}

function globalsOf(configuration: Configuration): Map<string, unknown> {
  const globals = new Map<string, unknown>();
  for (const key of FUNCTIONS) {
    const name = configuration[key];
    if (name === undefined) continue;
    if (typeof name !== 'string' || !IDENTIFIER.test(name)) {
      throw new DebugLogError(`${key} must be the name for a global, such as '${key}'.`);
    }
    if (name in globalThis || globals.has(name)) throw new DebugLogError(`The global name ${name} is already taken.`);
    globals.set(name, functions[key]);
  }
  return globals;
}

function sinkOf(logger: Logger): Sink {
  if (typeof logger === 'function') return (text) => logger(text.slice(0, -1));
  const methods = Object(logger) as Partial<Record<'debug' | 'write', (text: string) => unknown>>;
  if (typeof methods.debug === 'function') return (text) => methods.debug?.(text.slice(0, -1));
  if (typeof methods.write === 'function') return (text) => methods.write?.(text);
  throw new DebugLogError('logger must be a function, or have a debug or a write method.');
}
