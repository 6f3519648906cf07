import { createRequire, isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ownList, programBuiltIn, withoutStubs } from '../../support/program-realm';
import { nodeInternal } from '../node/node-internals';

interface Loader {
  import(specifier: string, parentUrl: string, attributes: object): Promise<unknown>;
  resolveSync(...request: unknown[]): { url: string };
  loadCache: { has(url: string): boolean; get(url: string): { module?: LoadedModule } | undefined };
}

interface LoadedModule {
  getStatus(): number;
  getNamespace(): unknown;
}

const EVALUATED = 4;

/** `require` and `import()` for the prompt, and the way into a module's top level while none of its code runs. */
export class Modules {
  private ofEntry?: unknown;
  private picked: unknown[] = [];

  /** The transform calls this at the end of the entry file, which may have no function of its own that lives on. */
  keep(closure: unknown): void {
    this.ofEntry = closure;
  }

  closureOfEntry(): unknown {
    return this.ofEntry;
  }

  /** An ES module that the program has is given as it is. A loader such as tsx would make a second copy of it. */
  requireFrom(path: string): NodeJS.Require {
    const require = withoutStubs(() => createRequire(path));
    const load = (specifier: string): unknown => {
      const file = require.resolve(specifier);
      const isOfCommonJs = isBuiltin(file) || require.cache[file] !== undefined;
      return (isOfCommonJs ? undefined : namespaceOf(pathToFileURL(file).href)) ?? require(specifier);
    };
    return Object.assign(load, require);
  }

  /** The promise is fulfilled at once if that needs no event loop, so that it can be awaited in any frame. */
  import(path: string, mayWait: boolean, specifier: string, options?: { with?: object }): Promise<unknown> {
    const parent = pathToFileURL(path).href;
    const settled = (work: () => unknown): Promise<unknown> =>
      new (programBuiltIn('Promise'))((resolve) => resolve(work()));
    return settled(() => {
      const url = resolveImport(specifier, parent);
      const loaded = namespaceOf(url);
      if (loaded) return loaded;
      // Whatever else is required, a later import of it might not share.
      const require = createRequire(path);
      const name = url.startsWith('file:') ? fileURLToPath(url) : url;
      const isRequired = require.cache[name] !== undefined;
      const canRequire = isBuiltin(url) || /^file:.*\.[cm]?js$/.test(url);
      if (!isRequired && (mayWait || !canRequire)) return loader().import(specifier, parent, { ...options?.with });
      return asNamespace(require(name));
    });
  }

  /** Picks some of the functions whose text is a part of this one, longest first. */
  pick(text: string, functions: unknown, most: number): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- called with its receiver below
    const { toString } = Function.prototype;
    const byText = new Map<string, unknown[]>();
    for (const each of ownList(functions as unknown[])) {
      const source = typeof each === 'function' ? Reflect.apply(toString, each, []) : '';
      if (source !== '') byText.set(source, [...(byText.get(source) ?? []).slice(0, 3), each]);
    }
    this.picked = [...byText]
      .filter(([source]) => text.includes(source))
      .sort(([a], [b]) => b.length - a.length)
      .flatMap(([, found]) => found)
      .slice(0, most);
  }

  takePicked(): unknown {
    return this.picked.shift();
  }
}

function loader(): Loader {
  return nodeInternal<{ getOrInitializeCascadedLoader(): Loader }>(
    'internal/modules/esm/loader',
  ).getOrInitializeCascadedLoader();
}

function resolveImport(specifier: string, parent: string): string {
  // Node 24 changed the order of the parameters.
  const own = loader();
  const takesRequest = /^\w+\(parentURL/.test(Function.prototype.toString.call(Reflect.get(own, 'resolveSync')));
  return (
    takesRequest ? own.resolveSync(parent, { specifier, attributes: {} }) : own.resolveSync(specifier, parent, {})
  ).url;
}

function namespaceOf(url: string): unknown {
  const { loadCache } = loader();
  const module = loadCache.has(url) ? loadCache.get(url)?.module : undefined;
  return module?.getStatus() === EVALUATED ? module.getNamespace() : undefined;
}

function asNamespace(exports: unknown): unknown {
  const isNamespace = (exports as Record<symbol, unknown> | undefined)?.[Symbol.toStringTag] === 'Module';
  return isNamespace ? exports : Object.assign(Object.create(null), exports, { default: exports });
}
