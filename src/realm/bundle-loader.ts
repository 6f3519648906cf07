import type { Script } from 'node:vm';
import { lazy } from '../support/lazy';
import type { Realm } from '../support/program-realm';
import type { NodeModules } from './node-modules';

const PARAMETERS = ['module', 'exports', 'require', '__filename', '__dirname'];

type Bundle = (...args: unknown[]) => void;

interface Module {
  exports: unknown;
}

/** Runs files in the realm, past Node's loader, which may be in the middle of another file, and past the hooks in it. */
export class BundleLoader {
  private readonly loaded = new Map<string, Module>();
  private isLoading = false;

  constructor(
    private readonly modules: NodeModules,
    private readonly compile: (source: string, parameters: string[], name: string) => Bundle,
    private readonly realm: Realm,
  ) {}

  load<Exports>(given: string, compiled?: Script): Exports {
    const { readFileSync, realpathSync } = process.getBuiltinModule('node:fs');
    // With --preserve-symlinks, tsbug's own packages are found only from its true place.
    const path = this.loaded.has(given) ? given : realpathSync.native(given);
    const known = this.loaded.get(path);
    if (known) return known.exports as Exports;
    const module = { exports: {} };
    this.loaded.set(path, module);
    try {
      if (compiled) return this.call(compiled.runInContext(globalThis) as Bundle, path, module);
      return this.run(readFileSync(path, 'utf8'), path, module);
    } catch (error) {
      this.loaded.delete(path);
      throw error;
    }
  }

  run<Exports>(source: string, path: string, module: Module = { exports: {} }): Exports {
    const name = process.getBuiltinModule('node:path').basename(path, '.js');
    return this.call(this.compile(source, PARAMETERS, name), path, module);
  }

  private call<Exports>(bundle: Bundle, path: string, module: Module): Exports {
    const folder = process.getBuiltinModule('node:path').dirname(path);
    // A file has Node load its own modules, and the parser's binary.
    this.withoutStubs(() => bundle(module, module.exports, this.requireFor(path, folder), path, folder));
    return module.exports as Exports;
  }

  private withoutStubs<Result>(work: () => Result): Result {
    if (this.isLoading) return work();
    this.isLoading = true;
    try {
      return this.realm.withoutStubs(work);
    } finally {
      this.isLoading = false;
    }
  }

  private requireFor(path: string, folder: string): unknown {
    const paths = process.getBuiltinModule('node:path');
    const nodeRequire = lazy(() =>
      this.withoutStubs(() => process.getBuiltinModule('node:module').createRequire(path)),
    );
    const ofPackage = (name: string): unknown => {
      const file = this.withoutStubs(() => nodeRequire().resolve(name));
      const isOnDisk = file.endsWith('.js') && process.getBuiltinModule('node:fs').existsSync(file);
      return isOnDisk ? this.load(file) : this.withoutStubs((): unknown => nodeRequire()(name));
    };
    const require = (name: string): unknown =>
      paths.dirname(name) === folder ? this.load(name) : (this.modules.get(name) ?? ofPackage(name));
    return Object.defineProperties(require, {
      cache: { get: () => nodeRequire().cache },
      resolve: { get: () => nodeRequire().resolve },
    });
  }
}
