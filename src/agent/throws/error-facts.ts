// What the agent reads from an error without running the program's code.
import { types } from 'node:util';
import { withSlashes } from '../../support/platform/paths';
import { printable } from '../../support/printable';
import { chainOf, describeThrown, isObject, rawStack } from '../../values';

const LONGEST_CHAIN = 20;
const LONGEST_MESSAGE = 10_000;
// As `printable` writes them. Runners colour their messages.
const COLOR_CODES = /\\x1b\[[\d;]*m/gi;

/** Whether `thrown` is of the class with that name or a subclass of it, or calls itself so. */
export function isOfClass(thrown: unknown, name: string): boolean {
  for (let object = thrown; isObject(object) && !types.isProxy(object); object = Object.getPrototypeOf(object)) {
    if (field(field(object, 'constructor'), 'name') === name || field(object, 'name') === name) return true;
  }
  return false;
}

/** An own property, unless a getter or a proxy stands in the way. */
export function field(holder: unknown, key: string): unknown {
  return isObject(holder) && !types.isProxy(holder) ? Object.getOwnPropertyDescriptor(holder, key)?.value : undefined;
}

/** Node's own report of a fatal error would run the getter of its message, too. */
export function headlineOf(error: unknown): string {
  const text = describeThrown(error);
  if (!text.includes('[Getter]') || !types.isNativeError(error)) return withoutColors(text);
  try {
    return printable(`${error.name}: ${error.message}`.slice(0, LONGEST_MESSAGE));
  } catch (failure) {
    return `${text} (the getter threw ${describeThrown(failure)})`;
  }
}

export function withoutColors(printed: string): string {
  return printed.replace(COLOR_CODES, '');
}

/** The error, then its causes. */
export function withCauses(error: unknown): unknown[] {
  const chain = [error];
  for (let cause = field(error, 'cause'); cause !== undefined; cause = field(cause, 'cause')) {
    // node:test gives its own errors their message as their cause.
    if (chain.includes(cause) || cause === field(chain.at(-1), 'message') || chain.length === LONGEST_CHAIN) break;
    chain.push(cause);
  }
  return chain;
}

/** Whether it is an error that was made with none of the user's code running. */
export function isMadeElsewhere(error: unknown): boolean {
  const stack = isObject(error) ? rawStack(chainOf(error)) : undefined;
  const isUsers = (line: string): boolean =>
    /^\s+at (?!async ).*\/.*:\d+:\d+\)?$/.test(line) && !/[ (]node:|\/node_modules\//.test(line);
  return stack !== undefined && !withSlashes(stack).split('\n').some(isUsers);
}
