import { lazy, remember } from '../../support/lazy';
import type { CompiledScript } from '../maps/compiled-script';
import { functionNameOf } from '../scopes/function-name';
import type { Binding, BindingKind, Scope } from '../scopes/scopes';
import { type Access, accessTo, type Lost, type SourcePlace } from './evidence';
import { isOnlyAType } from './import-access';
import { type FrameHints, type Place, placeOf } from './place';
import { isNeverRenamedTo, type PrivateAccess, privateAccessOf, privateMembersAt } from './private-names';
import { hasOwnArguments, runningThis, writtenThis } from './this-access';
import { accessOf } from './variable-access';

export type { Access, FrameHints };

export interface Variable {
  /** As written. */
  name: string;
  kind: BindingKind;
  /** `local` is declared in the source function that contains the position. At a file's top level, so are its own. */
  level: 'local' | 'outer' | 'module';
  /** The offset in the source file, which identifies the binding. */
  declaredAt: number;
  access: Access | Lost;
}

export interface Names {
  /** All that are in scope in the source: innermost scope first, in declaration order, without shadowed ones. */
  variables: Variable[];
  find(name: string): Variable | undefined;
  /** `this`, or what the compiler made of it. Where it is lost, code that throws a ReferenceError with the reason. */
  thisCode: string;
  /** Why `this` has no value here, if it has none. */
  thisLost?: string;
  /** As written, such as `Person#greet`: '' if anonymous, and undefined at the top level. */
  functionName: string | undefined;
  /** Of the function, also those that an inner variable hides. */
  parameters?: string[];
  /** Each `#x` that is visible here. */
  privateNames: string[];
  /** Any `Debugger.evaluateOnCallFrame` here would make V8 abort the process, so `translate` refuses. */
  abortsOnEvaluation?: boolean;
  /** Absent where the running code has the names of its source. */
  compiled?: CompiledNames;
}

export interface CompiledNames {
  /** Whether the generated code has a variable of this name here. */
  binds(name: string): boolean;
  privateAccess(name: string): PrivateAccess;
  /** Whether a private name of some other class can be left for V8 to find. */
  keepsPrivateName(name: string): boolean;
  hasOwnArguments(): boolean;
}

const known = new WeakMap<Scope, Map<Scope | undefined, Map<string, Names>>>();

/** The names of the source at a location of V8 in `script.text`. All but finding the scopes is done on first use. */
export function namesAt(script: CompiledScript, offset: number, hints: FrameHints = {}): Names {
  const place = placeOf(script, offset, hints);
  const bySource = remember(known, place.textScope, () => new Map<Scope | undefined, Map<string, Names>>());
  const byShown = remember(bySource, place.source?.scope, () => new Map<string, Names>());
  const { scope, isBlind, aborts, unstartedLoop, precedesSuper } = place;
  const shown = [scope.start, scope.kind, isBlind, aborts, unstartedLoop?.start, precedesSuper].join();
  return remember(byShown, shown, () => namesOf(place));
}

function namesOf(place: Place): Names {
  const { script, source } = place;
  const mapped: SourcePlace | undefined = source && script.isMapped ? { ...place, source } : undefined;
  const scope = source?.scope ?? place.textScope;
  const made = new Map<Binding, Variable>();
  const variableOf = (binding: Binding): Variable =>
    remember(made, binding, () =>
      describe(binding, scope, () => (mapped ? accessOf(mapped, binding) : asIs(place, binding))),
    );
  const isType = (binding: Binding): boolean =>
    mapped !== undefined && isOnlyAType(mapped, binding) && 'lost' in variableOf(binding).access;
  const variables = lazy(() =>
    scope
      .chain()
      .flatMap(({ bindings }) => [...bindings.values()])
      .filter((binding) => scope.lookup(binding.name) === binding && !isType(binding))
      .map(variableOf),
  );
  const receiver = lazy(() => (mapped ? writtenThis(mapped) : runningThis(place)));
  const privateMembers = lazy(() => privateMembersAt(scope));
  return {
    get variables() {
      return variables();
    },
    find(name) {
      const binding = scope.lookup(name);
      return binding && variableOf(binding);
    },
    get thisCode() {
      const code = receiver();
      if (typeof code === 'string') return code;
      return `__tsbug__.lost(${JSON.stringify(`this has no value here: ${code.lost}`)})`;
    },
    get thisLost() {
      const code = receiver();
      return typeof code === 'string' ? undefined : code.lost;
    },
    functionName: functionNameOf(scope, source?.file.text ?? script.text),
    get parameters() {
      return [...scope.home.bindings.values()].flatMap(({ kind, name }) => (kind === 'parameter' ? [name] : []));
    },
    get privateNames() {
      return [...privateMembers().keys()];
    },
    abortsOnEvaluation: place.aborts,
    compiled: mapped && {
      binds: (name) => place.scope.lookup(name) !== undefined,
      privateAccess: (name) => privateAccessOf(mapped, privateMembers().get(name) ?? []),
      keepsPrivateName: (name) => isNeverRenamedTo(script, name),
      hasOwnArguments: () => hasOwnArguments(mapped),
    },
  };
}

function asIs(place: Place, { name }: Binding): Access | Lost {
  return accessTo(place, { root: name, binding: place.textScope.lookup(name) });
}

function describe(binding: Binding, from: Scope, findAccess: () => Access | Lost): Variable {
  const access = lazy(findAccess);
  return {
    name: binding.name,
    kind: binding.kind,
    level: levelOf(binding, from),
    declaredAt: binding.declarations[0]?.id.start ?? binding.node.start,
    get access() {
      return access();
    },
  };
}

function levelOf({ scope }: Binding, from: Scope): Variable['level'] {
  if (scope.home === from.home && scope.kind !== 'name') return 'local';
  return scope.kind === 'program' ? 'module' : 'outer';
}
