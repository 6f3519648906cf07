import { lazy, remember } from '../support/lazy';
import type { NodeModules } from './node-modules';

const PARAMETERS = ['module', 'exports', 'require', '__filename', '__dirname'];

/** Runs bundles in the realm, past Node's loader, which may be in the middle of another file, and past the hooks in it. */
export class BundleLoader {
  private readonly loaded = new Map<string, { exports: unknown }>();

  constructor(private readonly modules: NodeModules) {}

  load<Exports>(path: string): Exports {
    const read = (): string => process.getBuiltinModule('node:fs').readFileSync(path, 'utf8');
    return remember(this.loaded, path, () => ({ exports: this.run(read(), path) })).exports as Exports;
  }

  run<Exports>(source: string, path: string, name = path): Exports {
    const folder = process.getBuiltinModule('node:path').dirname(path);
    const module = { exports: {} as Exports };
    const options = { filename: name, parsingContext: globalThis };
    const bundle = process.getBuiltinModule('node:vm').compileFunction(source, PARAMETERS, options);
    Reflect.apply(bundle, undefined, [module, module.exports, this.requireFor(path, folder), path, folder]);
    return module.exports;
  }

  /** It gives Node's modules and other bundles as the realm has them. A package is left to Node. */
  private requireFor(path: string, folder: string): unknown {
    const nodeRequire = lazy(() => process.getBuiltinModule('node:module').createRequire(path));
    const require = (name: string): unknown =>
      name.startsWith(`${folder}/`) ? this.load(name) : (this.modules.get(name) ?? nodeRequire()(name));
    return Object.defineProperties(require, {
      cache: { get: () => nodeRequire().cache },
      resolve: { get: () => nodeRequire().resolve },
    });
  }
}
