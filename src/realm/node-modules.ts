import { lazy, remember } from '../support/lazy';
import { bufferView } from './buffers';
import type { Internals } from './internals';
import { ownPrimordials } from './primordials';
import type { Pair } from './unstubbed';
import { viewOf } from './view';

const INSPECT = 'internal/util/inspect';
// Their exports may have been stubbed before tsbug came, and some call one another through those. Running them has no
// other effect, so the realm runs them again for itself.
const RUN_AGAIN = [
  'async_hooks',
  'child_process',
  'fs',
  'internal/fs/utils',
  'internal/util/types',
  'os',
  'url',
  'v8',
  'vm',
  'worker_threads',
];
// These also call methods of arrays and maps, so they must be compiled in the realm, without Node's cached code.
const RUN_INSIDE = ['events', 'inspector', 'path'];
const PARAMETERS = ['exports', 'require', 'module', 'process', 'internalBinding', 'primordials'];

/** Node's modules as the realm sees them. */
export class NodeModules {
  private readonly views = new Map<string, object>();
  private readonly instances = new Map<string, object>();

  /** `ownProcess` is the realm's view of `process`. With no `internals`, each module is taken as it is now. */
  constructor(
    private readonly shared: (name: string) => object | undefined,
    private readonly compile: (source: string, parameters: string[], name: string) => (...args: unknown[]) => void,
    private readonly ownProcess: () => NodeJS.Process,
    private readonly internals: Internals | undefined,
  ) {}

  /** Undefined for a name that is not one of Node's. */
  get(specifier: string): object | undefined {
    const name = specifier.replace(/^node:/, '');
    if (name === 'process') return this.ownProcess();
    const shared = this.views.get(name) ?? this.shared(specifier);
    return shared && remember(this.views, name, () => this.view(name, shared));
  }

  /** The modules that Node's loader and its workers call through their exports. */
  pairs(): Pair[] {
    const { internals } = this;
    if (!internals) return [];
    const pair = (name: string): Pair => [internals.requireBuiltin(name), this.instance(name, internals)];
    const emitters = pair('events').map((type) => Reflect.get(type, 'prototype') as object) as Pair;
    // Yarn's Plug'n'Play keeps packages where only its own `fs` finds them.
    return [emitters, pair('path'), pair('async_hooks'), ...(this.ownProcess().versions.pnp ? [] : [pair('fs')])];
  }

  private view(name: string, shared: object): object {
    const { internals } = this;
    if (name === 'buffer') return viewOf(shared, { overrides: { Buffer: bufferView(shared, internals) } });
    if (internals && isOwn(name)) return viewOf(shared, { source: this.instance(name, internals) });
    if (!internals || name !== 'util') return viewOf(shared);
    // Many a run prints no object.
    const own = lazy(() => (this.instance(INSPECT, internals) as { inspect: () => string }).inspect);
    const inspect = new Proxy(() => undefined, {
      apply: (_, receiver, args) => Reflect.apply(own(), receiver, args) as string,
      get: (_, key): unknown => Reflect.get(own(), key),
      set: (_, key, value) => Reflect.set(own(), key, value),
    });
    return viewOf(shared, { overrides: { inspect, types: this.instance('internal/util/types', internals) } });
  }

  private instance(name: string, internals: Internals): object {
    return remember(this.instances, name, () => {
      const { requireBuiltin, internalBinding, compileFunction, primordials } = internals;
      const require = (other: string): unknown => {
        if (isOwn(other)) return this.instance(other, internals);
        return other === 'buffer' ? this.get(other) : requireBuiltin(other);
      };
      // mock-fs replaces the functions of the binding itself.
      const bindingOf = (other: string): unknown =>
        other === 'fs' ? { ...internalBinding<object>(other) } : internalBinding(other);
      const source = name === INSPECT || RUN_INSIDE.includes(name) ? internals.sourceOf(name) : undefined;
      const run = source === undefined ? compileFunction(name) : this.compile(source, PARAMETERS, name);
      const builtIns = source === undefined ? primordials : ownPrimordials(primordials);
      const module = { exports: {} };
      Reflect.apply(run, undefined, [module.exports, require, module, this.ownProcess(), bindingOf, builtIns]);
      return module.exports;
    });
  }
}

function isOwn(name: string): boolean {
  return RUN_AGAIN.includes(name) || RUN_INSIDE.includes(name);
}
