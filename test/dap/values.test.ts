import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { Editor, SHOP } from './editor';

const CART = `
  import { RATE } from './prices';
  let reads = 0; Object.assign(globalThis, { shop: 1 });
  class Cart {
    #owner = 'ann';
    items = Array.from({ length: 5000 }, (_, price) => ({ price }));
    rates = new Map([['vat', RATE]]);
    frozen = Object.freeze({ size: 1 });
    spy = { get calls() { return ++reads; }, 'odd key': 1 };
    get size() { return this.items.length; }
    total(extra: number) {
      const RATE = 10;
      return () => {
        let sum = 1;
        return sum + this.size;
      };
    }
  }
  console.log(new Cart().total(7)(), reads, RATE);
`;

async function inCart(t) {
  const editor = new Editor(new Project({ ...SHOP, 'cart.ts': CART }), t);
  await editor.runTo('cart.ts', 14);
  return editor;
}

test('scopes have the names of the source, and expanding runs no getter', async (t) => {
  const editor = await inCart(t);
  const { scopes } = await editor.ask('scopes', { frameId: editor.frames[0].id });
  assert.deepEqual(
    scopes.map(({ name }) => name),
    ['Local', 'Closure', 'Module', 'Global'],
  );
  const locals = await editor.children(scopes[0]);
  assert.deepEqual(Object.keys(locals), ['this', 'sum']);
  assert.deepEqual(await editor.values(scopes[1]), { extra: '7', RATE: '10' });
  assert.deepEqual(await editor.values(scopes[2]), { reads: '0', Cart: '[class Cart]' });
  assert.deepEqual(await editor.values(scopes[3]), { shop: '1' });
  const cart = await editor.children(locals.this);
  assert.equal(cart['#owner'].value, "'ann'");
  assert.deepEqual(await editor.values(cart.rates), { '[0].key': "'vat'", '[0].value': '2' });
  const spy = await editor.children(cart.spy);
  assert.deepEqual([spy.calls.value, spy['odd key'].evaluateName], ['[Getter/Setter]', 'this.spy["odd key"]']);
  await editor.finish();
  assert.equal(editor.output(), '5001 0 2\n');
});

test('a long list comes in pages, also to an editor that asks for all of it', async (t) => {
  const editor = await inCart(t);
  const items = await editor.ask('evaluate', { expression: 'this.items', context: 'watch' });
  assert.equal(items.indexedVariables, 5000);
  const page = await editor.values(items, { filter: 'indexed', start: 4998, count: 100 });
  assert.deepEqual(page, { 4998: '{ price: 4998 }', 4999: '{ price: 4999 }' });
  assert.deepEqual(await editor.values(items, { filter: 'named' }), {});
  const first = await editor.children(items);
  assert.equal(Object.keys(first).length, 201);
  assert.equal((await editor.children(first['…']))[200].evaluateName, 'this.items[200]');
  const huge = await editor.ask('evaluate', { expression: 'new Uint8Array(2e8).fill(7, -1)', context: 'watch' });
  assert.deepEqual(await editor.values(huge, { filter: 'indexed', start: 2e8 - 1, count: 9 }), { 199999999: '7' });
});

test('a hover changes nothing', async (t) => {
  const editor = await inCart(t);
  const hovers = ['RATE', 'extra', 'this.rates.size', 'this.size', 'this.items[2].price', 'this.#owner'];
  const values: string[] = [];
  for (const hover of hovers) values.push(await editor.value(hover, 'hover'));
  assert.deepEqual(values, ['10', '7', '1', '5000', '2', "'ann'"]);
  for (const expression of ['this.spy.calls', 'sum++', 'this.items.pop()', 'reads = 5', 'nothing'])
    assert.match(await editor.refusal('evaluate', { expression, context: 'hover' }), /was not evaluated/);
  await editor.finish();
  assert.equal(editor.output(), '5001 0 2\n');
});

test('setVariable changes locals, properties and private fields, and says so if it cannot', async (t) => {
  const editor = await inCart(t);
  const scope = await editor.scope();
  const set = ({ variablesReference }, name: string, value: string) => ({ variablesReference, name, value });
  assert.equal((await editor.ask('setVariable', set(scope, 'sum', 'extra * RATE as number'))).value, '70');
  const receiver = (await editor.children(scope)).this;
  const cart = await editor.children(receiver);
  assert.equal((await editor.ask('setVariable', set(receiver, 'items', '[1, 2]'))).value, '[ 1, 2 ]');
  assert.equal((await editor.ask('setVariable', set(receiver, '#owner', '"bo"'))).value, "'bo'");
  assert.equal(await editor.value('this.#owner'), "'bo'");
  assert.match(await editor.refusal('setVariable', set(cart.frozen, 'size', '2')), /read only/);
  assert.match(await editor.refusal('setVariable', set(cart.spy, 'calls', '2')), /cannot be set/);
  assert.match(await editor.refusal('setVariable', set(scope, 'sum', '1; 2')), /one expression/);
  assert.match(await editor.refusal('setVariable', set(scope, 'nothing', '1')), /There is no nothing/);
  await editor.finish();
  assert.equal(editor.output(), '72 0 2\n');
});

test('evaluation knows imports and TypeScript, in any frame, and completes names', async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  await editor.begin({ program: 'main.ts' }, () => editor.lines('prices.ts', 4));
  await editor.stopped();
  assert.equal(await editor.value('costOf(items[2] as Item) + RATE', 'repl', 1), '8');
  assert.match(
    await editor.refusal('evaluate', { expression: 'sum', frameId: editor.frames[0].id }),
    /sum is not defined/,
  );
  const complete = async (text: string, column = text.length + 1) =>
    (await editor.ask('completions', { text, column, frameId: editor.frames[1].id })).targets.map(({ label }) => label);
  assert.deepEqual(await complete('1 + ite'), ['item', 'items']);
  assert.deepEqual(await complete('item.pri + 1', 9), ['price']);
});

test('the console awaits, keeps its frame, and a move cancels a wait that does not end', async (t) => {
  const program = `
    async function load(id: number) {
      const key = 'k' + id;
      return key;
    }
    const alive = setInterval(() => {}, 1000);
    load(1).then(console.log).finally(() => clearInterval(alive));`;
  const editor = new Editor(new Project({ 'load.ts': program }), t);
  await editor.runTo('load.ts', 3);
  const scope = await editor.scope();
  assert.equal(await editor.value('await new Promise((done) => setTimeout(done, 5, key))', 'repl'), "'k1'");
  await editor.event('invalidated', ({ areas }) => areas.includes('stacks'));
  assert.deepEqual(await editor.values(scope), { id: '1', key: "'k1'" });
  const endless = editor.refusal('evaluate', {
    expression: 'await new Promise(() => setTimeout(console.log, 1100, "late"))',
  });
  await editor.event('output', ({ output }) => output === 'late\n');
  assert.equal(await editor.finish(), 0);
  assert.match(await endless, /cancelled/);
  assert.match(editor.output('stdout'), /k1\n$/);
});
