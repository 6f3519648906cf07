import { builtin, node } from '../support/library/platform';
import { quietly } from './debuggers';
import { log } from './log';
import { caller, rendering } from './parts';
import type { Style, TraceOptions } from './render';
import type { Traced } from './scope/caller';

// A longer text goes the slow way, where it is cut.
const SHORT_TEXT = 10_000;

/** Logs the values on one line: strings as they are, and the rest as the debugger prints them. */
export function debug(...values: unknown[]): void {
  if (!log.isOn) return;
  let entry = '';
  for (let index = 0; index < values.length; index++) {
    entry = index === 0 ? textOf(values[index]) : `${entry} ${textOf(values[index])}`;
  }
  log.write(entry);
}

/**
 * Logs an expression and its value. A string is evaluated in the caller's scope, and a function is called.
 * Among the wishes, a string is short for `{ style }` and a number for `{ max }`.
 */
export function trace(
  expression: string | (() => unknown),
  ...wishes: (TraceOptions | Style | number | undefined)[]
): void {
  if (!log.isOn) return;
  const options = optionsOf(wishes);
  const report = (traced: Traced): void => log.write(rendering().traceEntry(traced, options, log.hasColor));
  const label = quietly(() => {
    const problem = rendering().problemWith(expression, options);
    if (problem !== undefined) log.write(`trace: ${problem}`);
    else if (typeof expression === 'string') report(caller().evaluate(expression, trace));
    else return caller().labelOf(expression, trace);
    return undefined;
  });
  if (label === undefined || typeof expression === 'string') return;
  // The function is the program's own code, where breakpoints must work.
  let traced: Traced;
  try {
    traced = { label, value: expression() };
  } catch (thrown) {
    traced = { label, thrown };
  }
  quietly(() => report(traced));
}

function optionsOf(wishes: unknown[]): TraceOptions {
  const options = {};
  for (const wish of wishes) {
    if (typeof wish === 'object' || wish === undefined) Object.assign(options, wish);
    else Object.assign(options, typeof wish === 'number' ? { max: wish } : { style: wish });
  }
  return options;
}

/** Runs the block, logs how long it took, and returns its value. A promise is timed until it settles. */
export function time<Result>(label: string, block: () => Result): Result {
  if (typeof block !== 'function') {
    if (log.isOn) log.write("time: it takes a label and a function, as in time('load', () => load())");
    // In `time(fn)` the work must still be done, and in `time('load', load())` it has been.
    return typeof label === 'function' ? (label as () => Result)() : block;
  }
  const began = performance.now();
  const report = (...thrown: unknown[]): void => {
    if (!log.isOn) return;
    const seconds = ((performance.now() - began) / 1000).toFixed(4);
    const ending = thrown.length > 0 ? `, and threw ${rendering().describeThrown(thrown[0])}` : '';
    log.write(`${textOf(label)}: ${seconds} sec${ending}`);
  };
  const succeed = <Value>(value: Value): Value => {
    report();
    return value;
  };
  const fail = (error: unknown): never => {
    report(error);
    throw error;
  };
  let result: Result;
  try {
    result = block();
  } catch (error) {
    return fail(error);
  }
  // The caller gets the derived promise, so that a rejection which it does not handle is still reported.
  return isPromise(result) ? (result.then(succeed, fail) as Result) : succeed(result);
}

function isPromise(value: unknown): value is Promise<unknown> {
  return node ? builtin('node:util').types.isPromise(value) : value instanceof Promise;
}

/** Logs what differs between two values, by path. */
export function diff(before: unknown, after: unknown): void {
  if (log.isOn) log.write(rendering().diffEntry(before, after, log.hasColor));
}

/** Logs the values between the two marker lines that `tsbug filterlogs` looks for. */
export function section(...values: unknown[]): void {
  if (log.isOn) log.writeTogether(['#DEBUGSTART', ...values.map(textOf), '#DEBUGEND']);
}

function textOf(value: unknown): string {
  if (typeof value === 'string' && value.length <= SHORT_TEXT) return value;
  if (typeof value === 'number' && !Object.is(value, -0) && !log.hasColor) return `${value}`;
  return rendering().render(value, typeof value === 'string' ? 's' : 'pp', log.hasColor);
}
