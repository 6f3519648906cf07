// What a program imports. It stays small, and loads the debugger at the first call that needs it.
import { bundlePath } from '../support/bundles';
import { type Call, type Embed, isTurnedOff } from '../support/embed-api';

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

/** Opens the debugger on the next line of the caller. */
export function byebug(options?: ByebugOptions): void {
  // As a callback it may be passed anything.
  const given: ByebugOptions = typeof options === 'object' && options !== null ? options : {};
  if ('if' in given && !given.if) return;
  stop({ commands: typeof given.do === 'string' ? given.do : undefined });
}

/** Opens the debugger, then runs `block` and returns its value, unless `return` at the prompt gives another. */
export function breakpoint<Value>(block: () => Value): Value;
export function breakpoint<Value>(about: string | BreakpointOptions | undefined, block: () => Value): Value;
export function breakpoint(about?: string | BreakpointOptions): unknown;
export function breakpoint(first?: string | BreakpointOptions | (() => unknown), second?: () => unknown): unknown {
  const [about, block] = typeof first === 'function' ? [undefined, first] : [first, second];
  const options: BreakpointOptions = typeof about === 'object' && about !== null ? about : { name: about };
  const name = options.name === undefined ? undefined : String(options.name);
  const override = stop({ breakpoint: { name, hasContext: 'context' in options }, context: options.context });
  return override ? override.value : block?.();
}

function stop(call: Call): ReturnType<Embed['requestStop']> {
  if (hasFailed || isTurnedOff()) return undefined;
  try {
    return (embed ??= loadEmbed()).requestStop(call);
  } catch (error) {
    hasFailed = true;
    process.stderr.write(`*** byebug() cannot start the debugger: ${String(error).split('\n')[0]}\n`);
    return undefined;
  }
}

/** A test runner may have loaded this file into a sandbox, with a `process` and a `require` of its own. */
function loadEmbed(): Embed {
  const real = process.getBuiltinModule('node:vm').runInThisContext('process', 'node:tsbug') as NodeJS.Process;
  const path = bundlePath('embed');
  return real.getBuiltinModule('node:module').createRequire(path)(path) as Embed;
}
