// V8 writes an error's stack when it is first read, from the name and message of that moment, and keeps the text. A
// plain read would run their getters, and would fix a stack that the program is still about to change.
import { ownList, programBuiltIn } from '../support/program-realm';
import {
  apply,
  create,
  define,
  defineProperty,
  deleteProperty,
  isObject,
  join,
  ownDescriptor,
  ProgramError,
  some,
  types,
} from './intrinsics';
import { classNameOf, hasProgramGetter, isNativeFunction, nameOf, ownValue, safeValue } from './lookup';

export interface ErrorText {
  name: string;
  message: string;
  stack: string | undefined;
}

const BUILT_IN_ERRORS = ['TypeError', 'RangeError', 'ReferenceError', 'SyntaxError', 'URIError', 'EvalError'] as const;
const HOOK = 'prepareStackTrace';

export function isError(chain: object[]): boolean {
  return types.isNativeError(chain[0]) || some(chain, (link, at) => at > 0 && isErrorPrototype(link));
}

/** Of any realm. */
function isErrorPrototype(link: object): boolean {
  const constructor = ownValue(link, 'constructor');
  const isBuiltIn = (): boolean => isNativeFunction(constructor) && ownValue(constructor, 'prototype') === link;
  return link === ProgramError.prototype || (nameOf(constructor) === 'Error' && isBuiltIn());
}

export function errorHeading(chain: object[]): { name: string; message: string } {
  const name = safeValue(chain, 'name');
  const message = hasProgramGetter(chain, 'message') ? '[Getter]' : safeValue(chain, 'message');
  const isPlain = typeof message === 'string' || typeof message === 'number';
  return {
    name: typeof name === 'string' ? name : (builtInNameOf(chain) ?? classNameOf(chain) ?? 'Error'),
    message: isPlain ? `${message}` : '',
  };
}

/** `--frozen-intrinsics` and SES make getters of `name` and `constructor`. */
function builtInNameOf([, prototype]: object[]): string | undefined {
  return BUILT_IN_ERRORS.find((name) => programBuiltIn(name).prototype === prototype);
}

export function headingText({ name, message }: { name: string; message: string }): string {
  return name && message ? `${name}: ${message}` : name || message;
}

export function errorText(chain: object[]): ErrorText {
  const heading = errorHeading(chain);
  const realmError = realmErrorOf(chain);
  const { result, sites } = withStacksUnwritten(() => safeValue(chain, 'stack'), realmError);
  const stack = sites ? writeStack(chain, heading, sites, realmError) : result;
  return { ...heading, stack: typeof stack === 'string' ? stack : undefined };
}

/** The lines of an error's stack, with no hook run and nothing fixed. They may lack source maps. */
export function rawStack(chain: object[]): string | undefined {
  const { result, sites } = withStacksUnwritten(() => safeValue(chain, 'stack'), realmErrorOf(chain));
  return sites ? join(['', ...ownList(sites)], '\n    at ') : typeof result === 'string' ? result : undefined;
}

/** Runs `read` with a stack hook that throws, because V8 keeps nothing of a failed attempt. */
export function withStacksUnwritten<Result>(
  read: () => Result,
  realmError: object = ProgramError,
): { result?: Result; sites?: unknown[] | undefined } {
  const hook = ownDescriptor(realmError, HOOK);
  let sites: unknown[] | undefined;
  define(realmError, HOOK, (_error: unknown, callSites: unknown[]) => {
    sites = callSites;
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- an Error would collect a stack of its own
    throw HOOK;
  });
  try {
    const result = read();
    return { result, sites };
  } catch (error) {
    if (error !== HOOK) throw error;
    return { sites };
  } finally {
    if (hook) defineProperty(realmError, HOOK, { __proto__: null, ...hook } as PropertyDescriptor);
    else deleteProperty(realmError, HOOK);
  }
}

function realmErrorOf(chain: object[]): object {
  const constructor = ownValue(chain[chain.length - 2], 'constructor');
  return nameOf(constructor) === 'Error' && isNativeFunction(constructor) ? (constructor as object) : ProgramError;
}

/** The stack as it would be written now. The hook in force, Node's or a tool's, is what applies source maps. */
function writeStack(chain: object[], heading: Omit<ErrorText, 'stack'>, sites: unknown[], realmError: object): string {
  const hook = ownValue(realmError, HOOK) ?? ownValue(ProgramError, HOOK);
  const isSafe = !some(
    ['name', 'message', 'code'],
    (key) => hasProgramGetter(chain, key) || isObject(safeValue(chain, key)),
  );
  const plain = (): string => join([headingText(heading), ...sites], '\n    at ');
  if (typeof hook !== 'function') return plain();
  const twin = create(ProgramError.prototype) as object;
  define(twin, 'name', heading.name);
  define(twin, 'message', heading.message);
  try {
    const stack: unknown = apply(hook, realmError, [isSafe ? chain[0] : twin, sites]);
    return typeof stack === 'string' ? stack : plain();
  } catch {
    return plain(); // The program's hook is broken, which is no reason to hide the frames.
  }
}
