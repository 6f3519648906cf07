import type * as Oxc from 'oxc-parser';
import type { Origin } from '../maps/compiled-script';
import { type Binding, type Occurrence, propertiesAfter } from '../scopes/scopes';
import { contains } from '../text/lines';
import { counterpartsOf, type Holder, holderOf, originOfBinding, type SourcePlace } from './evidence';

/**
 * The holders of an import that the generated code does not declare: a property of a module object or, in a bundle,
 * the other module's own variable. `declared` finds the imports that it does declare.
 */
export function* importHolders(
  place: SourcePlace,
  binding: Binding,
  declared: (other: Binding) => Holder[],
): Iterable<Holder> {
  yield* asUsed(place, binding);
  const name = importedName(binding);
  if (name === undefined) return;
  if (!isOnlyAType(place, binding)) yield* besideOthers(place, binding, name, declared);
  if (name !== 'default') yield* asUnmappedUse(place, binding, name);
}

/** Another import of the same module shows which object that is. */
function* besideOthers(
  place: SourcePlace,
  binding: Binding,
  name: string,
  declared: (other: Binding) => Holder[],
): Iterable<Holder> {
  for (const other of binding.scope.bindings.values()) {
    const statement = statementOf(other);
    if (!statement || other === binding || statement.source.value !== statementOf(binding)?.source.value) continue;
    const otherName = importedName(other);
    // What `default` means, and whether its module object has the other names, depends on the interop helper.
    if (otherName !== undefined && (name === 'default' || otherName === 'default')) continue;
    for (const holder of otherName === undefined ? declared(other) : asUsed(place, other)) {
      const isModule = holder.property === otherName && comesFrom(place, holder.binding, statement);
      if (isModule) yield { ...holder, property: name };
    }
  }
}

export function isOnlyAType({ source }: SourcePlace, binding: Binding): boolean {
  return binding.kind === 'import' && source.scopes.typeNames.has(binding.name) && binding.references.length === 0;
}

/** The map may have no entry for a use: in a decorator, or where decorator metadata names a class that is only a type. */
function* asUnmappedUse(place: SourcePlace, binding: Binding, name: string): Iterable<Holder> {
  const { generated } = place;
  generated.top.buildMentions(name);
  for (const found of generated.occurrences) {
    const isCandidate = found.binding?.kind !== 'import' && propertiesAfter(found.id)[0] === name;
    if (isCandidate && (comesFrom(place, found.binding, statementOf(binding)) || isOnLineOfUse(place, found, binding)))
      yield holderOf(found, name);
  }
}

/** A map may have only lines. Then a variable that the bundler made, on a line that uses the import, is its module. */
function isOnLineOfUse(place: SourcePlace, found: Occurrence, { references }: Binding): boolean {
  const { file } = place.source;
  const origin = place.script.originOf(found.id.start);
  if (origin?.file !== file || !found.binding || originOfBinding(place, found.binding)) return false;
  return references.some(({ id }) => file.positionOf(id.start).line === file.positionOf(origin.offset).line);
}

function* asUsed(place: SourcePlace, binding: Binding): Iterable<Holder> {
  const name = importedName(binding);
  for (const { id } of binding.references) {
    const written = propertiesAfter(id);
    for (const found of counterpartsOf(place, id.start)) {
      if (!found.binding) continue;
      const compiled = propertiesAfter(found.id);
      if (name !== undefined && compiled[0] === name && compiled.length === written.length + 1) {
        yield holderOf(found, name);
      } else if (compiled.length === written.length && compiled[0] === written[0] && found.role === 'read') {
        // A bundler turns `ns.x` into whatever holds `x`, so that says nothing about `ns`.
        // And a down-compiled `a?.a` starts with `module.a`.
        const isOptional = id.parent?.type === 'MemberExpression' && id.parent.optional;
        const isWhole = name === undefined ? written.length === 0 : written[0] !== name || !isOptional;
        const origin = originOfBinding(place, found.binding);
        const isOtherModule = isWhole && origin !== undefined && origin.file !== place.source.file;
        const isOwnObject = name === undefined && comesFrom(place, found.binding, statementOf(binding));
        if (isOtherModule || isOwnObject) yield holderOf(found);
      }
    }
  }
}

function comesFrom(place: SourcePlace, generated: Binding | undefined, statement?: Oxc.ImportDeclaration): boolean {
  // SWC maps only the `require` that gives the variable its value.
  const origin = generated && (originOfBinding(place, generated) ?? originOfValue(place, generated));
  return origin?.file === place.source.file && statement !== undefined && contains(statement, origin.offset);
}

function originOfValue({ script }: SourcePlace, { node }: Binding): Origin | undefined {
  return node.type === 'VariableDeclarator' && node.init ? script.originOf(node.init.end - 1) : undefined;
}

function statementOf({ node }: Binding): Oxc.ImportDeclaration | undefined {
  return node.parent?.type === 'ImportDeclaration' ? node.parent : undefined;
}

/** Undefined for an import of the whole module. */
function importedName({ node }: Binding): string | undefined {
  if (node.type === 'ImportDefaultSpecifier') return 'default';
  if (node.type !== 'ImportSpecifier') return undefined;
  return node.imported.type === 'Literal' ? node.imported.value : node.imported.name;
}
