import { remember } from '../../support/lazy';
import { type Binding, propertiesAfter, type Scopes } from '../scopes/scopes';
import type { Node } from '../syntax/syntax';
import {
  type Access,
  accessTo,
  counterpartsOf,
  type Holder,
  holderOf,
  isInReach,
  type Lost,
  originOfBinding,
  propertyCode,
  type SourcePlace,
} from './evidence';
import { importHolders } from './import-access';

/** Follows a variable of the source through the map. Each way of finding it is tried in turn, the surest first. */
export function accessOf(place: SourcePlace, binding: Binding): Access | Lost {
  let unreachable: Holder | undefined;
  for (const holder of holdersOf(place, binding)) {
    if (isInReach(place, holder)) return accessTo(place, holder);
    unreachable ??= holder;
  }
  const container = binding.container && accessOf(place, binding.container);
  if (container && 'code' in container) return { ...container, code: container.code + propertyCode(binding.name) };
  return unreachable ? accessTo(place, unreachable) : { lost: whyRemoved(place, binding) };
}

function* holdersOf(place: SourcePlace, binding: Binding): Iterable<Holder> {
  const isProperty = binding.isExported && ['var', 'let', 'const', 'import'].includes(binding.kind);
  // tsc may also declare such a variable, but from then on it uses only the property.
  if (isProperty) yield* asProperty(place, binding);
  yield* asDeclared(place, binding);
  if (binding.kind === 'import') {
    yield* importHolders(place, binding, (other) => [...asDeclared(place, other), ...underOwnName(place, other)]);
  }
  yield* underOwnName(place, binding);
  if (isProperty && !binding.container && exportedNames(place.generated).has(binding.name)) {
    yield { root: 'exports', binding: undefined, property: binding.name };
  }
}

function* asProperty(place: SourcePlace, { name, declarations, references }: Binding): Iterable<Holder> {
  for (const { id } of [...declarations, ...references]) {
    const depth = propertiesAfter(id).length;
    for (const found of counterpartsOf(place, id.start)) {
      const properties = propertiesAfter(found.id);
      if (properties[0] === name && properties.length === depth + 1) yield holderOf(found, name);
    }
  }
}

/** Uses are no evidence here: a minifier puts other code in the place of a variable that it inlines. */
function asDeclared(place: SourcePlace, { declarations, node }: Binding): Holder[] {
  // A declaration that the compiler hoisted leaves an assignment behind.
  const found = declarations
    .flatMap(({ id }) => counterpartsOf(place, id.start))
    .filter(({ role, binding }) => binding && role !== 'read')
    .map((occurrence) => ({ occurrence, depth: occurrence.binding?.scope.chain().length ?? 0 }));
  // The inner name of a class is set sooner, but it is not the class that a decorator returned.
  const order = node.type === 'ClassDeclaration' && node.decorators.length > 0 ? 1 : -1;
  return found.sort((a, b) => order * (a.depth - b.depth)).map(({ occurrence }) => holderOf(occurrence));
}

/** For a declaration that has no entry of its own in the map, but kept its name and lies in code from the right place. */
function underOwnName(place: SourcePlace, { name, node }: Binding): Holder[] {
  const { file } = place.source;
  const statement = statementOf(node);
  const lineStart = statement.start - file.lines.positionOf(statement.start).columnNumber;
  return place.textScope.chain().flatMap((scope) => {
    const binding = scope.bindings.get(name);
    const origin = binding && originOfBinding(place, binding);
    if (origin?.file !== file || origin.isExact) return [];
    return lineStart <= origin.offset && origin.offset < node.end ? [{ root: name, binding }] : [];
  });
}

function statementOf(node: Node): Node {
  const { parent } = node;
  return parent && /^(Variable|Import|Export\w+)Declaration$/.test(parent.type) ? statementOf(parent) : node;
}

const exported = new WeakMap<Scopes, Set<string | undefined>>();

function exportedNames(generated: Scopes): Set<string | undefined> {
  return remember(exported, generated, () => {
    generated.top.buildMentions('exports');
    const uses = generated.occurrences.filter(({ id, binding }) => id.name === 'exports' && !binding);
    return new Set(uses.map(({ id }) => propertiesAfter(id)[0]));
  });
}

function whyRemoved({ source }: SourcePlace, { name, kind, node, references }: Binding): string {
  if (node.type === 'TSEnumDeclaration') return `the compiler inlined this ${node.const ? 'const enum' : 'enum'}`;
  if (references.length > 0) {
    const isNamespace = node.type === 'ImportNamespaceSpecifier';
    return isNamespace ? 'the bundler made no object for this module' : 'the compiler inlined or removed it';
  }
  if (kind !== 'import') return 'it is never used, so the compiler removed it';
  return source.scopes.typeNames.has(name)
    ? 'it is used only as a type, so the compiler removed this import'
    : 'the compiler removed this unused import';
}
