import type { InspectOptions } from 'node:util';
import { realm } from '../support/program-realm';
import { errorHeading, headingText, isError } from './error-text';
import { apply, inspect, isObject } from './intrinsics';
import { chainOf } from './lookup';
import type { Shape } from './shape';

/** Every option is given, so that a change to `inspect.defaultOptions` has no effect. */
export const REPL_OPTIONS = {
  showHidden: false,
  depth: 2,
  colors: false,
  customInspect: true,
  showProxy: true,
  maxArrayLength: 100,
  maxStringLength: 10_000,
  breakLength: 80,
  compact: 3,
  sorted: false,
  getters: false,
  numericSeparator: false,
} satisfies InspectOptions;

/** The realm's own would take each of the program's objects for a stranger. */
function programInspect(): unknown {
  return realm?.builtIns.Object ? realm.internal<{ inspect: unknown }>('internal/util/inspect').inspect : inspect;
}

/**
 * What an object's custom inspect method returns: text, another value, or the object itself. It is asked for no
 * colours, since they could not be told from control characters in the data.
 */
export function runCustomInspect(
  object: object,
  method: Shape['inspector'] & {},
  depth: number,
  options: InspectOptions,
): unknown {
  try {
    return apply(method, object, [
      depth,
      { ...options, colors: false, stylize: (text: unknown) => text },
      programInspect(),
    ]);
  } catch (error) {
    const chain = isObject(error) ? chainOf(error) : [];
    const cause = isError(chain) ? headingText(errorHeading(chain)) : isObject(error) ? 'an object' : String(error);
    return `<custom inspect threw ${cause}>`;
  }
}
