// What a program imports. It stays small, and loads the debugger at the first call that needs it.
import { loadInRealm } from '../realm';
import { messageOf } from '../support/errors';
import { type Call, type Embed, isTurnedOff } from '../support/library/embed-api';
import { warn } from '../support/library/platform';
import { firstMatch, sourceOf, toText } from '../support/library/taken';

export interface ByebugOptions {
  /** Stop only if this is truthy. */
  if?: unknown;
  /** Commands to run at the stop, after which the program goes on. */
  do?: string;
}

export interface BreakpointOptions {
  name?: string;
  /** What `this` stands for at the prompt. */
  context?: unknown;
}

let embed: Embed | undefined;
let hasFailed = false;

/** Opens the debugger on the next line of the caller. As `await byebug()`, it lets you `await` at the prompt, too. */
export function byebug(options?: ByebugOptions): void {
  // As a callback it may be passed anything.
  const given: ByebugOptions = typeof options === 'object' && options !== null ? options : {};
  if ('if' in given && !given.if) return;
  // It is a promise only for a caller that awaits it, and only if the prompt has had to wait.
  return stop({ commands: typeof given.do === 'string' ? given.do : undefined })?.value as void;
}

/**
 * Opens the debugger, then runs `block` and returns its value, unless `return` at the prompt gives another.
 * `context` is what `this` stands for at the prompt.
 */
export function breakpoint<Value>(block: () => Value): Value;
export function breakpoint<Value>(about: string | BreakpointOptions | null | undefined, block: () => Value): Value;
export function breakpoint<Value>(name: string | null | undefined, context: unknown, block: () => Value): Value;
export function breakpoint(name: string | null | undefined, context: unknown): unknown;
export function breakpoint(about?: string | BreakpointOptions): unknown;
export function breakpoint(...given: unknown[]): unknown {
  const { block, ...options } = breakpointArguments(given);
  const name = options.name === undefined || options.name === null ? undefined : toText(options.name);
  const override = stop({ breakpoint: { name, hasContext: 'context' in options }, context: options.context });
  return override ? override.value : block?.();
}

type Block = () => unknown;

function breakpointArguments(given: unknown[]): BreakpointOptions & { block?: Block } {
  const { 0: first, 1: second, 2: third } = given;
  if (isBlock(first)) return { block: first };
  const about = (typeof first === 'object' && first !== null ? first : { name: first }) as BreakpointOptions;
  const options = { name: about.name, ...('context' in about && { context: about.context }) };
  if (third === undefined && isBlock(second)) return { ...options, block: second };
  const hasContext = second !== undefined && second !== null;
  return { ...options, ...(hasContext && { context: second }), block: isBlock(third) ? third : undefined };
}

/** A class cannot be called, and is the context in `breakpoint(name, this)` in a static method. */
function isBlock(value: unknown): value is Block {
  return typeof value === 'function' && !firstMatch(/^class[\s{][^]*\}$/, sourceOf(value));
}

function stop(call: Call): ReturnType<Embed['requestStop']> {
  if (hasFailed || isTurnedOff()) return undefined;
  try {
    return (embed ??= loadInRealm<Embed>('embed')).requestStop(call);
  } catch (error) {
    hasFailed = true;
    warn(`*** byebug() cannot start the debugger: ${firstMatch(/.*/, messageOf(error))}.`);
    return undefined;
  }
}
