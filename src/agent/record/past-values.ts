// What an expression in a replay works on: read-only views that answer from the copies of one line, or throw.
import {
  type Cell,
  chainOf,
  findDescriptor,
  isNativeFunction,
  NOT_RECORDED,
  recordedCopy,
  recordedShapes,
  type Shape,
} from '../../values';
import { type Copy, functionShape, Token } from './copier';

type Method = (...args: unknown[]) => unknown;

/** The views of a line's values. An object that it holds twice is one view. */
export function viewsOf(values: unknown[], copies: Copy[]): unknown[] {
  const views = new Map<Token, unknown>();
  const cells: Cell[] = [];
  const own = <Item extends Cell>(items: Item[]): Item[] => {
    const fresh = items.map((item) => ({ ...item }));
    cells.push(...fresh);
    return fresh;
  };
  for (const { token, content } of copies) {
    if (typeof content === 'string') views.set(token, content);
    else {
      const contents = { ...content.contents, cells: own(content.contents.cells) };
      views.set(token, viewOf(token, { ...content, contents, properties: own(content.properties) }));
    }
  }
  const resolve = (value: unknown): unknown => (value instanceof Token ? (views.get(value) ?? NOT_RECORDED) : value);
  for (const cell of cells) cell.value = resolve(cell.value);
  return values.map(resolve);
}

/** As a compiler's WeakMap for a private field would be, so that the translation of `this.#name` can use it. */
export function privateField(name: string): { has(): boolean; get(view: object): unknown } {
  return {
    has: () => true,
    get(view) {
      const field = recordedShapes.get(view)?.properties.find(({ key, isPrivate }) => isPrivate && key === name);
      return known(field ? field.value : NOT_RECORDED, name);
    },
  };
}

function viewOf(token: Token, shape: Shape): object {
  if (shape.contents.kind === 'function') return functionView(shape);
  const view = new Proxy(recordedCopy(token, shape), { get: (copy, key) => propertyOf(copy, key, shape) });
  recordedShapes.set(view, shape);
  return view;
}

function propertyOf(copy: object, key: string | symbol, { prototype, isBuffer }: Shape): unknown {
  const name = `Property ${String(key)}`;
  const value = known(Reflect.get(copy, key), name);
  if (typeof value !== 'function' || recordedShapes.has(value)) return value;
  const inherited = findDescriptor(chainOf(prototype), key)?.value;
  if (!isBuffer && !isNativeFunction(inherited)) return functionView(functionShape(value));
  if (key === 'constructor') return value;
  return function (this: unknown, ...args: unknown[]) {
    return known(Reflect.apply(value as Method, this, args), `What ${String(key)} gives`);
  };
}

/** A function of the program would work on today's variables, and its properties are today's. */
function functionView(shape: Shape): object {
  const name = shape.contents.kind === 'function' ? shape.contents.name : '';
  const refuseCall = (): never => {
    throw new Error(
      `${name || 'A function of the program'} cannot be called in a replay: it would run on today's values.`,
    );
  };
  const refuse = (): never => known(NOT_RECORDED, `What ${name || 'this function'} holds`) as never;
  const view = new Proxy(class {}.bind(null), {
    apply: refuseCall,
    construct: refuseCall,
    get: (_, key) => (key === 'name' ? name : refuse()),
    has: refuse,
    ownKeys: refuse,
  });
  recordedShapes.set(view, shape);
  return view;
}

/** A mark in the place of a value could be compared, and give a wrong answer. */
function known(value: unknown, what: string): unknown {
  if (value === NOT_RECORDED) throw new Error(`${what} was not recorded.`);
  return value;
}
