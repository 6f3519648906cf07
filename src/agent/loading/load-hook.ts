import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { canonicalPath, isDependency, pathOfUrl, withKeys } from '../../sources';
import { type CompiledBundle, loadCompiledIn } from '../../support/compiled-bundle';
import { messageOf } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { isMachinery } from '../../support/machinery';
import { NULL_DEVICE } from '../../support/platform/abilities';
import { type Realm, realm } from '../../support/program-realm';
import type * as Transform from '../../transform';
import { isWishedFor } from '../../transform';
import type { Messenger } from '../link/messenger';
import { allowForCheckpoints } from '../node/exact-values';
import { hideFromToString } from './hidden-insertions';
import { cachedTransform } from './transform-cache';

export interface LoadSettings extends Omit<Transform.Wishes, 'breakpoints'> {
  keepVariables: boolean;
  forFailures: boolean;
}

type Transformer = Pick<typeof Transform, 'sourcesOf' | 'transform'>;

const entryPath = lazy(() => canonicalPath(process.argv[1] ?? ''));

/** Passes the user's files through the load-time transform. The debugger has Node's loaders call `apply`. */
export class LoadHook {
  /** Whether the scripts that are compiled now are the transform's own. */
  isLoadingItself = false;
  /** Whether V8 measures coverage. Its tools take its offsets for those of the file. */
  isMeasured = Boolean(process.env.NODE_V8_COVERAGE);
  private hasWarned = false;
  private transformer?: CompiledBundle<Transformer>;
  private keepsVariables = false;
  private forFailures = false;
  private readonly wishes: Transform.Wishes = { lines: 'none', breakpoints: new Map(), promptNames: [] };
  private checkpointCount = 0;
  private readonly allowForCheckpoints = lazy(allowForCheckpoints);

  /** `beforeProgram` is called before each of the program's scripts is compiled. */
  constructor(
    private readonly messenger: Messenger,
    private readonly beforeProgram: () => void,
  ) {}

  configure({ keepVariables, forFailures, ...wishes }: LoadSettings): void {
    this.forFailures = forFailures;
    this.keepsVariables = keepVariables;
    Object.assign(this.wishes, wishes);
  }

  /** Asks for a breakpoint to be compiled into the files that load from now on, or without one no longer. */
  wish(id: number, breakpoint?: Transform.WishedBreakpoint): void {
    if (breakpoint) this.wishes.breakpoints.set(id, breakpoint);
    else this.wishes.breakpoints.delete(id);
  }

  /** Many a thread finds all of its files in the cache, and never needs the transform. */
  private withTransformer<Result>(work: (transformer: Transformer) => Result): Result {
    return this.withoutTrace(() => {
      this.transformer ??= loadCompiledIn<Transformer>(realm as Realm, 'transform');
      return work(this.transformer.exports);
    });
  }

  existingOrEmpty(path: string): string {
    return existsSync(path) ? path : NULL_DEVICE;
  }

  apply(text: unknown, name: unknown, format?: Transform.Format): unknown {
    const path = typeof name === 'string' ? pathOfUrl(name) : undefined;
    if (path !== undefined && isMachinery(path) && isAbsolute(path)) return text;
    this.beforeProgram();
    const { keepsVariables: keepVariables, forFailures } = this;
    const { lines } = this.wishes;
    if ((!keepVariables && lines === 'none' && this.wishes.breakpoints.size === 0) || typeof text !== 'string')
      return text;
    if (path === undefined || !isAbsolute(path) || isDependency(path)) return text;
    if (this.isMeasured) return this.leaveAsItIs(text, 'caveat', 'V8 measures coverage, which added code would shift');
    try {
      const isWished = isWishedFor(text, path, this.wishes, (...file) =>
        this.withTransformer(({ sourcesOf }) => sourcesOf(...file)),
      );
      if (!keepVariables && !isWished && lines === 'none') return text;
      const wishes = isWished ? this.wishes : lines === 'none' ? undefined : { ...this.wishes, breakpoints: new Map() };
      if (wishes) this.allowForCheckpoints();
      const isEntry = path === entryPath();
      const transform = (): string =>
        this.withTransformer(({ transform }) =>
          transform(text, { path, keepVariables, forFailures, isEntry, wishes, format }),
        );
      const name = [
        process.version,
        format,
        keepVariables,
        forFailures,
        lines,
        isEntry,
        process.sourceMapsEnabled,
        path,
      ];
      const transformed = isWished
        ? transform()
        : cachedTransform(text, name.join(' '), transform, this.transformer !== undefined);
      if (transformed === text) return text;
      this.transformer?.keep();
      hideFromToString();
      return wishes ? withKeys(transformed, () => this.checkpointCount++) : transformed;
    } catch (error) {
      const cause = messageOf(error).split('\n')[0] ?? '';
      return this.leaveAsItIs(text, 'warning', this.transformer ? `${path} could not be changed: ${cause}` : cause);
    }
  }

  private leaveAsItIs(text: string, type: 'warning' | 'caveat', cause: string): string {
    this.warnOnce(type, cause);
    return text;
  }

  /** Only keepvars is worth a warning: V8 runs the conditions that are not compiled in. */
  private warnOnce(type: 'warning' | 'caveat', cause: string): void {
    if (!this.keepsVariables || this.hasWarned) return;
    this.hasWarned = true;
    this.messenger.send({ type, problem: { code: 'no-keepvars', cause } });
  }

  /** Keeps what `load` requires out of `require.cache`, where the program would find it. */
  private withoutTrace<T>(load: () => T): T {
    const before = new Set(Object.keys(require.cache));
    this.isLoadingItself = true;
    try {
      return load();
    } finally {
      this.isLoadingItself = false;
      for (const path of Object.keys(require.cache)) if (!before.has(path)) delete require.cache[path];
    }
  }
}
