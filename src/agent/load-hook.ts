import { isAbsolute } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { isDependency, pathOfUrl } from '../sources/paths';
import { BUNDLE_FOLDER, loadBundle } from '../support/bundles';
import { messageOf } from '../support/errors';
import type * as Transform from '../transform/transform';
import { hideFromCrashReport, hideFromToString } from './hidden-insertions';
import { cachedTransform } from './transform-cache';

export interface LoadSettings extends Omit<Transform.Wishes, 'breakpoints'> {
  keepVariables: boolean;
}

/** Passes the user's files through the load-time transform. The debugger has Node's loaders call `apply`. */
export class LoadHook {
  private transformer?: typeof Transform;
  private keepsVariables = false;
  private readonly wishes: Transform.Wishes = { tracesLines: false, breakpoints: new Map(), promptNames: [] };
  private checkpointCount = 0;

  constructor(private readonly warn: (text: string) => void) {}

  /**
   * V8's bytecode reads a variable from wherever an equal value is, so an assignment at the prompt could go unseen.
   * Only once the debugger is on: V8 compiles older code again to find its positions, and must get the same code.
   */
  compileLiterally(): void {
    setFlagsFromString('--no-ignition-reo');
  }

  configure({ keepVariables, ...wishes }: LoadSettings): void {
    this.keepsVariables = keepVariables;
    Object.assign(this.wishes, wishes);
    if (keepVariables || wishes.tracesLines) this.load();
    if (wishes.tracesLines) withoutTrace(() => this.transformer?.prepare());
  }

  /** Asks for a breakpoint to be compiled into the files that load from now on, or without one no longer. */
  wish(id: number, breakpoint?: Transform.WishedBreakpoint): void {
    if (!breakpoint) return void this.wishes.breakpoints.delete(id);
    this.wishes.breakpoints.set(id, breakpoint);
    this.load();
    withoutTrace(() => this.transformer?.prepare(breakpoint));
  }

  /** Not on first use: that would load the parser from inside Node's loader, and through the program's own hooks. */
  private load(): void {
    this.transformer ??= withoutTrace(() => loadBundle<typeof Transform>('transform'));
  }

  apply(text: unknown, name: unknown, format?: Transform.Format): unknown {
    const { keepsVariables: keepVariables, transformer } = this;
    const wishes = this.wishes.tracesLines || this.wishes.breakpoints.size > 0 ? this.wishes : undefined;
    if ((!keepVariables && !wishes) || !transformer || typeof text !== 'string' || typeof name !== 'string')
      return text;
    const path = pathOfUrl(name);
    if (!isAbsolute(path) || isDependency(path) || path.startsWith(BUNDLE_FOLDER)) return text;
    try {
      const checkpoints = wishes && { wishes, nextKey: () => this.checkpointCount++ };
      const transform = (): string => transformer.transform(text, { path, keepVariables, checkpoints, format });
      const transformed = checkpoints ? transform() : cachedTransform(text, `${format} ${path}`, transform);
      if (transformed !== text) hideFromToString();
      if (this.checkpointCount > 0) hideFromCrashReport();
      return transformed;
    } catch (error) {
      this.warn(`keepvars left ${path} as it is: ${messageOf(error)}`);
      return text;
    }
  }
}

/** Keeps what `load` requires out of `require.cache`, where the program would find it. */
function withoutTrace<T>(load: () => T): T {
  const before = new Set(Object.keys(require.cache));
  const loaded = load();
  for (const path of Object.keys(require.cache)) if (!before.has(path)) delete require.cache[path];
  return loaded;
}
