import { expect, inProject, medians } from './support/measure.mjs';

const [FILE_COUNT, TESTS_IN_FILE] = [4, 100];

// Plain JavaScript as people write it, with lines that no checkpoint can take.
const LIBRARY = `export class Cart {
  constructor(prices) {
    this.prices = prices;
    this.items = [];
    this.notes = new Map();
  }
  add(name, count) {
    if (count <= 0) throw new RangeError('no ' + name);
    const item = { name, count, price: this.prices[name] };
    this.items.push(item);
    this.notes.set(name, item);
    return this;
  }
  async total() {
    const rate = await 2;
    let sum = 0;
    for (const item of this.items) {
      const cost = item.price * item.count;
      sum += cost * rate;
    }
    return sum;
  }
}
`;

const testOf = (n) => `test('case ${n}', async () => {
  const cart = new Cart({ tea: 1, jam: 2, rye: 3 });
  cart.add('tea', ${n + 1});
  cart.add('jam', 1);
  cart.add('rye', 2);
  const total = await cart.total();
  assert.equal(total, ${2 * (n + 9)});
});`;

const SUITE = [
  "import assert from 'node:assert';\nimport { test } from 'node:test';\nimport { Cart } from './lib.mjs';",
  ...Array.from({ length: TESTS_IN_FILE }, (_, n) => testOf(n)),
].join('\n');
const TESTS = Array.from({ length: FILE_COUNT }, (_, n) => `${n}.test.mjs`);

export default function ({ quick }) {
  return inProject(
    { 'lib.mjs': LIBRARY, ...Object.fromEntries(TESTS.map((name) => [name, SUITE])) },
    async (project) => {
      const side = (options, shown) => () => {
        const { ms, output } = project.tsbug([
          '--batch',
          '--failures',
          ...options,
          '--',
          process.execPath,
          '--test',
          ...TESTS,
        ]);
        expect(new RegExp(`${shown}[^]*(pass ${FILE_COUNT * TESTS_IN_FILE})`), output);
        return ms;
      };
      const [ours, peer] = await medians(quick ? 3 : 7, [side(['-e', 'record on'], 'record is on'), side([], '')]);
      const work = '--failures with record on, 400 passing tests in node:test';
      return [{ work, ours, peer, peerName: 'without record', unit: 'ms', target: 1.5 }];
    },
  );
}
