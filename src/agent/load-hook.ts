import { isAbsolute } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { withoutInsertions } from '../sources/insertions';
import { isDependency, pathOfUrl } from '../sources/paths';
import { BUNDLE_FOLDER, loadBundle } from '../support/bundles';
import { messageOf } from '../support/errors';
import type * as Transform from '../transform/transform';

/** Passes the user's files through the load-time transform. The debugger has Node's loaders call `apply`. */
export class LoadHook {
  private transformer?: typeof Transform;
  private keepsVariables = false;
  private hidesInsertions = false;

  constructor(private readonly warn: (text: string) => void) {}

  /**
   * V8's bytecode reads a variable from wherever an equal value is, so an assignment at the prompt could go unseen.
   * Only once the debugger is on: V8 compiles older code again to find its positions, and must get the same code.
   */
  compileLiterally(): void {
    setFlagsFromString('--no-ignition-reo');
  }

  configure(keepsVariables: boolean): void {
    this.keepsVariables = keepsVariables;
    // Not on first use: that would load the parser from inside Node's loader, and through the program's own hooks.
    if (keepsVariables) this.transformer ??= withoutTrace(() => loadBundle<typeof Transform>('transform'));
  }

  apply(text: unknown, name: unknown): unknown {
    if (!this.keepsVariables || !this.transformer || typeof text !== 'string' || typeof name !== 'string') return text;
    const path = pathOfUrl(name);
    if (!isAbsolute(path) || isDependency(path) || path.startsWith(BUNDLE_FOLDER)) return text;
    try {
      const transformed = this.transformer.transform(text, { path, keepVariables: true });
      if (transformed !== text) this.hideInsertions();
      return transformed;
    } catch (error) {
      this.warn(`keepvars left ${path} as it is: ${messageOf(error)}`);
      return text;
    }
  }

  /** Programs print, compare and send the source of their functions. */
  private hideInsertions(): void {
    if (this.hidesInsertions) return;
    this.hidesInsertions = true;
    // eslint-disable-next-line @typescript-eslint/unbound-method -- called with its receiver below
    const original = Function.prototype.toString;
    const replacement: typeof original = new Proxy(original, {
      apply: (_target, receiver: unknown) =>
        withoutInsertions(original.call(receiver === replacement ? original : receiver)),
    });
    Function.prototype.toString = replacement;
  }
}

/** Keeps what `load` requires out of `require.cache`, where the program would find it. */
function withoutTrace<T>(load: () => T): T {
  const before = new Set(Object.keys(require.cache));
  const loaded = load();
  for (const path of Object.keys(require.cache)) if (!before.has(path)) delete require.cache[path];
  return loaded;
}
