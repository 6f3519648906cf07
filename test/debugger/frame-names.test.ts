// A backtrace names each frame and argument truly, and `break` takes each name that it prints.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const PROGRAM = `
  function seed() {
    return 1;
  }
  class Oven {
    racks = seed();
    static { seed(); }
    #count = () => seed();
    get size() { return this.#count(); }
    *[Symbol.iterator]() { yield seed(); }
    'odd name'() { return this.#hidden(1); }
    #hidden(x) { return seed(x); }
  }
  const oven = new Oven();
  [oven.size, ...oven, oven['odd name']()];
  const api = { cart: { add(item) { return seed(); } } };
  api.cart.add(new Proxy({ a: 1 }, {}));
  const bytes = '0061736d010000000104016000000207010165016600000302010007070103' + '72756e00010a0601040010000b';
  new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(bytes, 'hex')), { e: { f: seed } }).exports.run();
`;

const CALLERS = [
  ['Oven.<static>()'],
  ['Oven#racks()', 'new Oven()'],
  ['Oven##count()', 'Oven#size()'],
  ['Oven#[Symbol.iterator]()'],
  ['Oven##hidden(x=1)', "Oven#['odd name']()"],
  ['add(item=Proxy [Object])'],
  ['$run'],
];

const callsIn = (backtrace: string) => [...backtrace.matchAll(/#\d+ +(.*) at /g)].map(([, call]) => call);

for (const file of ['oven.js', 'oven.ts']) {
  const project = new Project({ [file]: PROGRAM });
  const run = async (commands: string[]) => {
    const args = ['--batch', '--no-stop', ...commands.flatMap((command) => ['-e', command]), file];
    return project.debug(args, []);
  };

  test(`where names each frame of ${file}`, async () => {
    const { stdout } = await run([`break ${file}:2`, ...CALLERS.flatMap(() => ['where', 'continue'])]);
    assert.deepEqual(
      callsIn(stdout),
      CALLERS.flatMap((callers) => ['seed()', ...callers, '<top level>']),
    );
  });

  test(`break takes each of those names in ${file}`, async () => {
    const names = CALLERS.slice(0, -1).flatMap((calls) =>
      calls.toReversed().map((call) => call.replace(/\([^()]*\)$/, '')),
    );
    const { stops, stderr } = await run([
      ...names.map((name) => `break ${name}`),
      ...names.slice(1).map(() => 'continue'),
    ]);
    assert.equal(stderr, '');
    assert.deepEqual(
      stops,
      [6, 5, 8, 7, 9, 10, 11, 15].map((line) => `${file}:${line}`),
    );
  });
}
