// One program, and what the source says at each of its stops. An answer that starts with `!` is an error.

const util = `
export function double(n: number) { return n * 2; }
export function receiver(this: unknown) { return this === undefined || this === globalThis; }
export let counter = 0;
export function bump() { counter++; }
export const config = { config: 'inner' };
export const spare = ['spare'];
export const elsewhere = ['only in util'];
export default function seven() { return 7; }
export interface Shape { sides: number }
`;

const main = `\ufeff// Ünïcödé 😀 and CRLF line ends
import seven, { double, counter as ticks, bump, receiver, config, spare } from './util.ts';
import * as util from './util.ts';
import type { Shape } from './util.ts';
import path, { join } from 'node:path';
import { EOL } from 'node:os';
//EXTRA
declare const ambient: number;
type Alias = Shape;
const use = (globalThis as any).use = (...values: unknown[]) => ((globalThis as any).used = values);
export let count = 1, blank;
export const { first, rest: [second] } = JSON.parse('{"first":1,"rest":[2]}');
export let swapped = () => 'old';
const x = ['module'];
let größe = ['😀'];

function shadow(x: string[], y = 2, ...more: number[]) {
  for (let i = 0; i < 1; i++) {
    const x = ['block'];
    use(x, x, () => i);
    debugger; // block
  }
  try { throw ['thrown']; } catch (x) {
    debugger; // catch
    use(x);
  }
  debugger; // parameter
  use(x, y, more);
}

function outer(label: string) {
  let unseen = ['unseen'];
  use(unseen, unseen, label);
  return function inner(own: number) {
    debugger; // closure
    return own;
  };
}

class Person {
  #age = 30;
  #unset?: number;
  static #made = 0;
  static kind = 'person';
  name: string;
  constructor(name: string) {
    this.name = name;
    Person.#made++;
    debugger; // constructor
  }
  #secret(by: number) { return this.#age + by; }
  get #half() { return this.#age / 2; }
  set #half(half: number) { this.#age = half * 2; }
  greet() {
    [1].forEach((n) => {
      debugger; // arrow
      use(n, this.#secret(1), (this.#half = this.#half), this.#unset);
    });
  }
  handler = () => {
    debugger; // field
    return this.name;
  };
  static create() {
    debugger; // static
    return new Person('Ada');
  }
  static {
    debugger; // static block
    use(this.kind);
  }
  async later(delay: number, { deep }: { deep: number }) {
    let before = [delay];
    await null;
    debugger; // async
    use(before, before, deep);
  }
}

const curried = (a: number) => (b: number) => {
  debugger; // curried
  return b;
};

function* counting(limit: number) {
  for (const step of [limit]) {
    yield step;
    debugger; // generator
    use(step);
  }
}

function top() {
  debugger; // imports
  use(seven(), double(1), ticks, receiver(), config.config, join(path.sep), util, count, swapped(), x, größe);
}

bump();
swapped = () => 'new';
shadow(['parameter'], undefined, 3);
outer('label')(5);
const ada = Person.create();
ada.greet();
ada.handler();
void ada.later(4, { deep: 6 });
curried(1)(2);
use(Array.from(counting(9)));
top();
debugger; // top level
use(outer, curried, shadow, top, bump, x);
`;

// What Node's own type stripping does not accept.
const typed = `
import { double } from './util.ts';
const use = (...values: unknown[]) => ((globalThis as any).used = values);
enum Color { Red, Green }
const enum Inlined { One = 1 }
namespace Types { export type Only = number; }
namespace Space {
  export let shared = ['shared'];
  const hidden = ['hidden'];
  export function peek() {
    debugger; // namespace
    use(shared, hidden, hidden);
  }
}
namespace Space {
  export function merged() {
    debugger; // merged
  }
}
function replace(original: any): any { return class extends original { static replaced = true; }; }
function mark(..._: unknown[]): any {}
@replace
class Service {
  constructor(private readonly port: number, public host = 'localhost') {
    debugger; // parameter property
  }
  @mark
  run(@mark job: string) {
    debugger; // decorated
    use(job, Service, this.port, Color, Inlined.One, double);
  }
}
export function runTyped() {
  Space.peek();
  Space.merged();
  new Service(80).run('job');
}
`;

export function sources(hasOnlyErasableTypes: boolean): Record<string, string> {
  const extra = hasOnlyErasableTypes ? '' : "import { runTyped } from './typed.ts'; runTyped();";
  return { 'util.ts': util, 'main.ts': main.replace('//EXTRA', extra).replaceAll('\n', '\r\n'), 'typed.ts': typed };
}

/** An answer, or the usual one and those of the toolchains whose name, followed by ` on Node N`, matches a key. */
export type Expected = string | [usual: string, exceptions: Record<string, string>];

const lost = (name: string, reason: string) => `!${name} has no value here: ${reason}`;
const KEEPS_STATIC_BLOCKS = '(?<!ES2015|ES5) on Node';
const UNUSED_IMPORT = 'the compiler removed this unused import';

export const common: Record<string, Record<string, Expected>> = {
  block: {
    x: "[ 'block' ]",
    i: '0',
    'var local': 'x i y more',
    where: 'shadow',
    '({ x, y })': "{ x: [ 'block' ], y: 2 }",
  },
  catch: { x: "[ 'thrown' ]", i: '!ReferenceError: i is not defined' },
  parameter: {
    x: "[ 'parameter' ]",
    more: '[ 3 ]',
    '[y, x] = [5, 6]; x + y': '11',
    '[1].map((x2) => [2].map((e) => [3].map((t) => x + x2 + e + t))).flat(2)': '[ 12 ]',
    x2: '!ReferenceError: x2 is not defined',
    '[typeof import_util, typeof util_ts_1, typeof e, typeof t]':
      "[ 'undefined', 'undefined', 'undefined', 'undefined' ]",
    '(y as number)! + Array.of<number>(1).length': '6',
  },
  closure: {
    unseen: "[ 'unseen' ]",
    label: "'label'",
    x: "[ 'module' ]",
    'typeof inner': ["'function'", { minified: lost('inner', 'it is never used, so the compiler removed it') }],
    'var local': 'own',
    'var outer': 'inner unseen label',
    where: 'inner',
  },
  constructor: { where: 'new Person', 'this.name + name': "'AdaAda'", 'Person.#made': '1' },
  arrow: {
    where: '',
    privates: '#age #unset #made #secret #half',
    'this.name': "'Ada'",
    'this.#age': '30',
    'this.#unset': 'undefined',
    'this.#secret(2)': '32',
    'this.#half': '15',
    'this.#half = 20; this.#age++; this?.#age': '41',
    '[#age in this, #age in {}]': '[ true, false ]',
    '++Person.#made': '2',
  },
  field: { where: 'Person#handler', 'this.name': "'Ada'" },
  static: { where: 'Person.create', 'this.kind': "'person'" },
  'static block': {
    where: 'Person.<static>',
    'this.kind': [
      "'person'",
      {
        [`${KEEPS_STATIC_BLOCKS} 20`]: lost('this', "this version of Node cannot show it in a class's initializer"),
        [`${KEEPS_STATIC_BLOCKS} 22`]:
          "!Node 22 would crash on an evaluation in this class's initializer. Step out of it first.",
      },
    ],
  },
  async: {
    where: 'Person#later',
    '[delay, deep, before]': '[ 4, 6, [ 4 ] ]',
    'var local': 'before delay deep',
    'this.name': "'Ada'",
  },
  curried: { 'a + b': '3', where: '' },
  generator: { '[step, limit]': '[ 9, 9 ]', where: 'counting' },
  imports: {
    '[double(4), seven(), ticks, util.counter]': '[ 8, 7, 1, 1 ]',
    'bump(); ticks': '2',
    'receiver()': 'true',
    config: "{ config: 'inner' }",
    "join('a', 'b') === 'a' + path.sep + 'b'": 'true',
    spare: ["[ 'spare' ]", { bundle: lost('spare', UNUSED_IMPORT) }],
    'typeof EOL': [lost('EOL', UNUSED_IMPORT), { stripping: "'string'" }],
    elsewhere: '!ReferenceError: elsewhere is not defined',
    '[count, blank, first, second, swapped()]': "[ 1, undefined, 1, 2, 'new' ]",
    'count += 2; blank = 4; [count, blank]': '[ 3, 4 ]',
    größe: "[ '😀' ]",
    'ticks = 1': '!ticks is an import, so it cannot be assigned.',
    'first++': '!first is a constant, so it cannot be assigned.',
  },
  'top level': {
    where: 'undefined',
    'count + ada.name': "'3Ada'",
    'var module': '',
    'let { mine } = { mine: count }; mine': '3',
    'mine * 2': '6',
  },
};

export const beyondErasable: typeof common = {
  namespace: {
    '[shared, hidden]': "[ [ 'shared' ], [ 'hidden' ] ]",
    "shared = ['set']; Space.shared": "[ 'set' ]",
    where: 'peek',
    'var module': 'double use Color Inlined Space replace mark Service runTyped',
  },
  merged: { shared: "[ 'set' ]", 'typeof peek': "'function'", hidden: '!ReferenceError: hidden is not defined' },
  'parameter property': { '[port, host]': "[ 80, 'localhost' ]", 'var local': 'port host' },
  decorated: {
    where: 'Service#run',
    '[job, this.port, Service.replaced]': "[ 'job', 80, true ]",
    'Color[Color.Green]': "'Green'",
    'Inlined.One': ['1', { 'tsc|bundle': lost('Inlined', 'the compiler inlined this const enum') }],
    'Color = 1': '!Color is an enum, so it cannot be assigned.',
  },
};
