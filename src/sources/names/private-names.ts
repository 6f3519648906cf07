import type * as Oxc from 'oxc-parser';
import type { CompiledScript } from '../maps/compiled-script';
import { type Occurrence, type Scope, valuesOf } from '../scopes/scopes';
import type { Node } from '../syntax/syntax';
import { contains } from '../text/lines';
import {
  accessTo,
  counterpartsOf,
  generatedFrom,
  holderOf,
  type Lost,
  occurrenceAt,
  type SourcePlace,
} from './evidence';

/** What a compiler made of a private member. Each string is a generated name. */
export type PrivateAccess =
  | { form: 'native'; name: string }
  | { form: 'map' | 'box' | 'method'; name: string }
  | { form: 'accessor'; get?: string; set?: string }
  | Lost;

type PrivateMember = Oxc.ClassElement & { key: Oxc.PrivateIdentifier };

const GONE: Lost = { lost: 'the compiler rewrote this private member beyond recognition' };

/** The members that each `#name` means in a scope. An accessor has two. */
export function privateMembersAt(scope: Scope): Map<string, PrivateMember[]> {
  const visible = new Map<string, PrivateMember[]>();
  for (let node: Node | null | undefined = scope.node; node; node = node.parent) {
    if (node.type !== 'ClassBody') continue;
    const members = node.body.filter((each): each is PrivateMember => 'key' in each && isPrivate(each.key));
    for (const member of members) {
      const same = visible.get(`#${member.key.name}`);
      if (!same) visible.set(`#${member.key.name}`, [member]);
      else if (same[0]?.parent === member.parent) same.push(member);
    }
  }
  return visible;
}

export function privateAccessOf(place: SourcePlace, members: PrivateMember[]): PrivateAccess {
  const [member] = members;
  if (!member) return GONE;
  const keys = generatedFrom(place, member.key.start);
  for (const [name, running] of privateMembersAt(place.scope)) {
    if (running.some(({ key }) => keys.includes(key.start))) return { form: 'native', name };
  }
  if (member.type !== 'MethodDefinition') return fieldAccess(place, member) ?? GONE;
  const functionOf = (kind: string): string | undefined => {
    const method = members.find((each) => each.type === 'MethodDefinition' && each.kind === kind);
    return method && usableName(place, functionVariable(place, method));
  };
  const [name, get, set] = ['method', 'get', 'set'].map(functionOf);
  if (name !== undefined) return { form: 'method', name };
  return [get, set].filter(Boolean).length === members.length ? { form: 'accessor', get, set } : GONE;
}

/** Whether each mention of a private name in the script stands for the same name in its source. */
export function isNeverRenamedTo(script: CompiledScript, name: string): boolean {
  for (let at = script.text.indexOf(name); at >= 0; at = script.text.indexOf(name, at + 1)) {
    const origin = script.originOf(at);
    if (origin?.from !== at || origin.file.text[origin.offset] !== '#' || continuesName(script.text, at + name.length))
      continue;
    const { file, offset } = origin;
    if (!file.text.startsWith(name, offset) || continuesName(file.text, offset + name.length)) return false;
  }
  return true;
}

function continuesName(text: string, offset: number): boolean {
  return /[\p{ID_Continue}$]/u.test(text.charAt(offset));
}

function isPrivate(key: Node): boolean {
  return key.type === 'PrivateIdentifier';
}

/** tsc writes `_C_x.set(this, 1)` or `_C_x = { value: 1 }`, and esbuild writes `__privateAdd(this, _x, 1)`. */
function fieldAccess(place: SourcePlace, member: PrivateMember): PrivateAccess | undefined {
  for (const found of [member.key.start, member.start].flatMap((offset) => counterpartsOf(place, offset))) {
    const call = found.id.parent;
    const second = call?.type === 'CallExpression' && call.callee === found.id ? call.arguments[1] : undefined;
    const store = second ? occurrenceAt(place.generated, second.start) : found;
    const name = usableName(place, store);
    const [value] = store?.binding ? valuesOf(store.binding) : [];
    if (name === undefined || !value) continue;
    if (value.type === 'NewExpression' && isNamed(value.callee, 'WeakMap')) return { form: 'map', name };
    const [property] = value.type === 'ObjectExpression' ? value.properties : [];
    if (property?.type === 'Property' && isNamed(property.key, 'value')) return { form: 'box', name };
  }
  return undefined;
}

function isNamed(node: Node, name: string): boolean {
  return node.type === 'Identifier' && node.name === name;
}

/** The variable of `_C_m = function () {...}`: the outermost assigned function that holds only the method's code. */
function functionVariable(place: SourcePlace, method: PrivateMember): Occurrence | undefined {
  const { script, source, generated } = place;
  const body = method.type === 'MethodDefinition' ? method.value.body : undefined;
  const around = method.parent?.parent;
  if (!body || !around) return undefined;
  const classStarts = script.mappingsIn(source.file, { start: around.start, end: method.start }).slice(0, 1);
  const inBody = script.mappingsIn(source.file, body).map((mapping) => mapping.generated);
  for (const offset of inBody) {
    for (const { kind, node } of generated.top.innermostAt(offset).chain().reverse()) {
      if (kind !== 'function' || classStarts.some((start) => contains(node, start.generated))) continue;
      const target = node.parent?.type === 'AssignmentExpression' ? node.parent.left : undefined;
      if (target?.type === 'Identifier' && !inBody.includes(target.start)) return occurrenceAt(generated, target.start);
    }
  }
  return undefined;
}

function usableName(place: SourcePlace, found: Occurrence | undefined): string | undefined {
  const access = found?.binding && accessTo(place, holderOf(found));
  return access && 'code' in access && !access.isHidden ? access.code : undefined;
}
