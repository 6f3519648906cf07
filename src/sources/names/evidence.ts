import { remember } from '../../support/lazy';
import type { Origin } from '../maps/compiled-script';
import { type Binding, isCaptured, type Occurrence, type Scopes } from '../scopes/scopes';
import type { Span } from '../text/lines';
import type { Place } from './place';

export interface Access {
  /** A generated expression that reads, and where possible assigns, the variable here. */
  code: string;
  /** The generated identifier that `code` starts with. */
  root: string;
  /** The generated function that declares `root`. Absent at the script's top level. */
  owner?: Span;
  /** Another generated variable shadows `root` here, so `code` must not be evaluated as it is. */
  isHidden: boolean;
}

export interface Lost {
  /** Why no value can be read. */
  lost: string;
}

/** A place whose source is known. */
export type SourcePlace = Place & Required<Pick<Place, 'source'>>;

/** A generated variable, or a property of one, that holds a variable of the source. */
export interface Holder {
  root: string;
  /** Absent for what the script does not declare, such as `exports`. */
  binding: Binding | undefined;
  property?: string;
}

export const UNSEEN_IN_INITIALIZER = "this version of Node cannot show it in a class's initializer";

const indexes = new WeakMap<Scopes, { byStart: Map<number, Occurrence>; count: number }>();

export function occurrenceAt(scopes: Scopes, offset: number): Occurrence | undefined {
  // This builds the functions around it. The scope of `a => b` starts just past the start of `a`.
  for (const at of [offset, offset + 1]) scopes.top.innermostAt(at);
  const index = remember(indexes, scopes, () => ({ byStart: new Map<number, Occurrence>(), count: 0 }));
  for (const each of scopes.occurrences.slice(index.count)) index.byStart.set(each.id.start, each);
  index.count = scopes.occurrences.length;
  return index.byStart.get(offset);
}

/** The offsets in the script that the map gives for exactly this offset of the source. */
export function generatedFrom({ script, source }: SourcePlace, offset: number): number[] {
  return script.mappingsIn(source.file, { start: offset, end: offset + 1 }).map(({ generated }) => generated);
}

/** The generated identifiers that came from exactly this offset of the source. Helpers can be among them. */
export function counterpartsOf(place: SourcePlace, offset: number): Occurrence[] {
  const { script, generated } = place;
  return generatedFrom(place, offset).flatMap((at) => {
    // Where code was removed, two entries start at one place, and the last tells what is there.
    if (script.originOf(at)?.offset !== offset) return [];
    // esbuild starts the entry of a statement at its indentation.
    const lead = /^[ \t;]*(?:\(0, ?)?/.exec(script.text.slice(at, at + 200))?.[0] ?? '';
    return occurrenceAt(generated, at + lead.length) ?? [];
  });
}

/** Where a generated variable's declaration came from. A helper's came from nowhere. */
export function originOfBinding({ script }: Place, binding: Binding): (Origin & { isExact: boolean }) | undefined {
  const start = binding.declarations[0]?.id.start ?? binding.node.start;
  const origin = script.originOf(start);
  return origin && { file: origin.file, offset: origin.offset, isExact: origin.from === start && !origin.isCopied };
}

export function holderOf({ id, binding }: Occurrence, property?: string): Holder {
  return { root: id.name, binding, property };
}

export function isInReach(place: Place, { binding }: Holder): boolean {
  if (!binding) return true;
  if (binding.scope === place.unstartedLoop) return false;
  if (place.isBlind && (binding.scope.home === place.scope.home || !isCaptured(binding))) return false;
  return place.scope.isWithin(binding.scope) && !isUnseenOwnName(place, binding);
}

export function accessTo(place: Place, holder: Holder): Access | Lost {
  const { root, binding, property } = holder;
  if (binding && !isInReach(place, holder)) return { lost: whyOutOfReach(place, binding) };
  const access: Access = {
    code: root + propertyCode(property),
    root,
    isHidden: place.scope.lookup(root) !== binding,
  };
  const home = binding?.scope.home;
  if (home?.parent) access.owner = { start: home.node.start, end: home.node.end };
  return access;
}

export function propertyCode(property: string | undefined): string {
  if (property === undefined) return '';
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(property) ? `.${property}` : `[${JSON.stringify(property)}]`;
}

/** V8 drops the unused name of a function or class expression, and then silently reads one further out. */
function isUnseenOwnName({ scope }: Place, binding: Binding): boolean {
  if (binding.scope.kind !== 'name' || isCaptured(binding)) return false;
  return binding.references.length === 0 || scope.home !== binding.scope.home;
}

function whyOutOfReach(place: Place, binding: Binding): string {
  if (!place.textScope.isWithin(binding.scope)) return 'the compiler moved this code out of its reach';
  if (binding.scope === place.unstartedLoop) return 'this turn of its loop has not started';
  if (place.isBlind) return UNSEEN_IN_INITIALIZER;
  if (place.scope.isWithin(binding.scope)) return `V8 dropped this unused name of a ${binding.kind} expression`;
  return 'the function is returning, and V8 has left the block that declares it';
}
