import { remember } from '../support/lazy';
import type { Internals } from './internals';
import { viewOf } from './view';

// These call one another through their exports, or keep state in classes that a program can reach, and may have been
// stubbed before tsbug came. Running them has no other effect, so the realm runs them again for itself.
const RUN_AFRESH = ['events', 'fs', 'inspector', 'path', 'vm'];

/** Node's modules as the realm sees them. */
export class NodeModules {
  private readonly views = new Map<string, object>();
  private readonly instances = new Map<string, object>();
  private readonly getBuiltinModule: (name: string) => object | undefined;

  /** `ownProcess` is the realm's view of `node`. */
  constructor(
    node: NodeJS.Process,
    private readonly ownProcess: () => NodeJS.Process,
    private readonly internals: Internals | undefined,
  ) {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it needs no receiver
    this.getBuiltinModule = node.getBuiltinModule;
  }

  /** Undefined for a name that is not one of Node's. */
  get(specifier: string): object | undefined {
    const name = specifier.replace(/^node:/, '');
    if (name === 'process') return this.ownProcess();
    const shared = this.views.get(name) ?? this.getBuiltinModule(specifier);
    return shared && remember(this.views, name, () => this.view(name, shared));
  }

  private view(name: string, shared: object): object {
    const { internals } = this;
    if (internals && RUN_AFRESH.includes(name)) return viewOf(shared, { source: this.instance(name, internals) });
    if (!internals || name !== 'util') return viewOf(shared);
    const { inspect } = internals.requireBuiltin<{ inspect: unknown }>('internal/util/inspect');
    return viewOf(shared, { overrides: { inspect } });
  }

  private instance(name: string, internals: Internals): object {
    return remember(this.instances, name, () => {
      const { requireBuiltin, internalBinding, compileFunction, primordials } = internals;
      const require = (other: string): unknown =>
        RUN_AFRESH.includes(other) ? this.instance(other, internals) : requireBuiltin(other);
      // mock-fs replaces the functions of the binding itself.
      const bindingOf = (other: string): unknown =>
        other === 'fs' ? { ...internalBinding<object>(other) } : internalBinding(other);
      const ownPrimordials: unknown = Object.create(primordials, {
        JSONParse: { value: JSON.parse },
        JSONStringify: { value: (message: object) => JSON.stringify({ ...message }) },
      });
      const module = { exports: {} };
      const builtIns = name === 'inspector' ? ownPrimordials : primordials;
      compileFunction(name)(module.exports, require, module, this.ownProcess(), bindingOf, builtIns);
      return module.exports;
    });
  }
}
