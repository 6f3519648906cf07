// The session as a front end drives it: on real programs, with no prompt. All that it is told has been through JSON.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { Project, ROOT } from '../support/project';

const CART = `
  class Cart { #owner = 'ann'; items = Array.from({ length: 250 }, (_, price) => ({ price })); }
  function total(cart: Cart, rates = new Map([['vat', 2]])): number {
    const spy = { get calls() { throw new Error('a getter has run'); } };
    return cart.items.length;
  }
  console.error(total(new Cart()));
`;

/** Runs the steps in a process of their own, which launches with the built bundles, and gives what they return. */
async function drive(steps: string, files: Record<string, string> = { 'cart.ts': CART }) {
  const project = new Project(files);
  const contents = `
    import { FileLauncher } from './src/launch/file-launcher';
    import { openSession, SessionError } from './src/session';
    const plain = (value) => value === undefined ? value : JSON.parse(JSON.stringify(value));
    const inner = openSession(new FileLauncher({ file: 'cart.ts', args: [], nodeArgs: [], requires: [] }, { sharesStdin: false }), false);
    const session = new Proxy(inner, { get: (_, name) => async (...args) => plain(await inner[name](...args.map(plain))) });
    const failure = (request) => request.then(() => 'no failure', (error) => error instanceof SessionError && error.problem);
    const stopAt = async (line) => {
      await session.setBreakpoint({ at: { kind: 'line', file: 'cart.ts', line }, lifetime: 'lasting' });
      return session.nextEvent();
    };
    inner.launch();
    (async () => { ${steps} })().then((result) => console.log(JSON.stringify(result))).finally(() => inner.terminate());`;
  const define = { __dirname: JSON.stringify(join(ROOT, 'dist')) };
  const options = { bundle: true, platform: 'node', packages: 'external', logLevel: 'error', define } as const;
  buildSync({ ...options, stdin: { contents, resolveDir: ROOT }, outfile: project.path('driver.cjs') });
  const { stdout, stderr } = await project.node(['driver.cjs'], { env: { NODE_PATH: join(ROOT, 'node_modules') } });
  assert.notEqual(stdout, '', stderr);
  return JSON.parse(project.relative(stdout));
}

test('a breakpoint, a backtrace, a step and the end', async () => {
  const [stop, rows, stepped, end] = await drive(`
    const stop = await stopAt(3);
    const rows = await session.backtrace(stop.id, { withArguments: false, withLocals: false });
    await session.move({ motion: { kind: 'next', count: 1 }, frame: stop.frame.id });
    const stepped = await session.nextEvent();
    await session.move({ motion: { kind: 'continue' } });
    return [stop, rows, stepped, await session.nextEvent()];`);
  assert.deepEqual(
    [stop.reason, stop.breakpoints, stop.frame.path, stop.frame.line],
    ['breakpoint', [{ id: 1 }], 'cart.ts', 3],
  );
  assert.deepEqual(
    rows.map((row) => `${row.function}:${row.line}`),
    ['total:3', '<top level>:6'],
  );
  assert.deepEqual([stepped.reason, stepped.frame.line, end.kind, end.status], ['step', 4, 'end', 0]);
});

test('a value is a preview with a handle, which expands page by page and runs no getter', async () => {
  const { names, cart, page, last, rates, spy } = await drive(`
    const { frame } = await stopAt(4);
    const variables = await session.variables({ frame: frame.id, which: 'local' });
    const expand = (value, start = 0) => session.children(value.handle, { start, count: 2 });
    const [cart, rates, spy] = await Promise.all(variables.map(({ result }) => expand(result.value)));
    const [page, last] = [await expand(cart.children[0].value, 100), await expand(cart.children[0].value, 249)];
    return { names: variables.map(({ name }) => name), cart, page, last, rates, spy };`);
  const shown = ({ children }) => children.map(({ name, value }) => `${name}=${value?.preview}`);
  assert.deepEqual(names, ['cart', 'rates', 'spy']);
  assert.deepEqual(shown(cart), [`items=[ ${'[Object], '.repeat(6)}... 244 more items ]`, "#owner='ann'"]);
  assert.deepEqual(
    [shown(page), page.hasMore, last.hasMore],
    [['100={ price: 100 }', '101={ price: 101 }'], true, false],
  );
  assert.deepEqual(shown(rates), ["[0].key='vat'", '[0].value=2']);
  assert.deepEqual(spy.children, [{ name: 'calls', access: '.calls' }]);
});

test('handles and frames are stale once their thread has moved', async () => {
  const problems = await drive(`
    const { frame } = await stopAt(3);
    const { result } = await session.evaluate({ frame: frame.id, code: 'cart', view: 'line' });
    await session.move({ motion: { kind: 'next', count: 1 } });
    await session.nextEvent();
    return [
      await failure(session.children(result.value.handle, { start: 0, count: 1 })),
      await failure(session.variables({ frame: frame.id, which: 'all' })),
    ];`);
  assert.deepEqual(problems, [{ code: 'stale-handle' }, { code: 'stale-handle' }]);
});

test('what fails has a code and fields, and the session asks nothing', async () => {
  const files = { 'cart.ts': CART, 'a/util.js': '1;', 'b/util.js': '1;' };
  const [early, ambiguous, tooFar, unknown, broken, declared] = await drive(
    `const at = (file, line) => failure(session.setBreakpoint({ at: { kind: 'line', file, line }, lifetime: 'lasting' }));
    const before = [await failure(session.evaluate({ code: '1', view: 'line' })), await at('util.js', 1), await at('cart.ts', 99)];
    const frame = (await stopAt(3)).frame.id;
    const run = (code) => session.evaluate({ frame, code, view: 'line', isTyped: true });
    return [...before, (await run('nope')).result.problem, (await run('1 +')).result.problem, await run('fresh = 2')];`,
    files,
  );
  assert.deepEqual(early, { code: 'not-stopped' });
  assert.deepEqual(ambiguous, {
    code: 'ambiguous-location',
    name: 'util.js',
    candidates: [{ path: 'a/util.js' }, { path: 'b/util.js' }],
  });
  assert.deepEqual(tooFar, { code: 'past-end', path: 'cart.ts', lineCount: 6 });
  assert.deepEqual(
    [unknown.code, unknown.errorName, unknown.unknownName, broken.code],
    ['thrown', 'ReferenceError', 'nope', 'syntax'],
  );
  assert.deepEqual(declared, {
    result: { kind: 'value', value: { type: 'number', preview: '2', isCut: false } },
    declared: ['fresh'],
  });
});

test('a subscriber hears of a breakpoint that binds, and the end names one that never did', async () => {
  const files = { 'cart.ts': "require('./late.js');", 'late.js': 'exports.late = function late() {\n  return 1;\n};' };
  const [notices, end] = await drive(
    `const notices = [];
    inner.subscribe((notice) => notice.kind !== 'thread' && notices.push(notice));
    for (const name of ['late', 'never']) await session.setBreakpoint({ at: { kind: 'function', name }, lifetime: 'lasting' });
    return [notices, await session.nextEvent()];`,
    files,
  );
  assert.deepEqual(notices, [{ kind: 'bound', id: 1, path: 'late.js', line: 2, hasMoved: true }]);
  assert.deepEqual(
    end.unbound.map(({ breakpoint, cause }) => [breakpoint.id, cause]),
    [[2, 'no-function']],
  );
});
