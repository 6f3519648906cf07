type Owner = Record<PropertyKey, unknown>;

const OWNERS =
  'ArrayBuffer|Array|BigInt|Boolean|DataView|Date|(?:Aggregate|Range|Type)?Error|Function|JSON|Map|Math|Number|Object|' +
  'Promise|Reflect|RegExp|Set|String|Symbol|Uint8Array|WeakMap|WeakSet';
const NAME = new RegExp(`^(?:Safe(?=Map$|Set$))?(${OWNERS})(Prototype)?(\\w*)$`);

/**
 * The table of built-ins that Node's modules are given, such as `ArrayPrototypePush`, made of the realm's. Node's own
 * script takes 8 ms to fill it, so each entry is worked out from its name. One with no such name is taken from `nodes`.
 */
export function ownPrimordials(nodes: object): object {
  return new Proxy({}, { get: (_, name: string): unknown => builtInNamed(name) ?? Reflect.get(nodes, name) });
}

function builtInNamed(name: string): unknown {
  const [, ownerName, isOfPrototype, member] = NAME.exec(name) ?? [];
  if (ownerName === undefined) return undefined;
  const type = Reflect.get(globalThis, ownerName) as Owner;
  const owner = isOfPrototype ? (type.prototype as Owner) : type;
  if (!member) return owner;
  const key = member.startsWith('Symbol') ? (Reflect.get(Symbol, uncapitalised(member.slice(6))) as symbol) : undefined;
  const value: unknown = Reflect.getOwnPropertyDescriptor(owner, key ?? uncapitalised(member))?.value;
  if (typeof value !== 'function') return value;
  if (isOfPrototype) return Function.prototype.call.bind(value);
  return Function.prototype.bind.call(value, owner);
}

function uncapitalised(word: string): string {
  return word.charAt(0).toLowerCase() + word.slice(1);
}
