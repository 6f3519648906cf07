import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { movedLines } from '../../src/sources';
import { onTerminal } from '../embed/support';
import { Project } from '../support/project';

const SHOP = `
  let calls = 0;
  const rate = 10;
  const unused = 1000;
  function costOf(price) {
    calls++;
    return price + rate;
  }
  const label = (sum) => 'sum ' + sum + '/' + calls;
  function total(prices) {
    let sum = 0;
    for (const price of prices) sum += costOf(price);
    return sum;
  }
  async function handle(prices) {
    const sum = total(await prices);
    console.log(label(sum));
  }
  async function main() {
    await handle([1]);
    await handle([2]);
    await handle([3]);
  }
  main();`;

function open(files: Record<string, string>, file: string) {
  const project = new Project(files);
  const session = project.session(['--no-stop', file]);
  // A test that fails half-way must not leave it waiting.
  after(() => session.child.stdin.end());
  const edit = (from: string, to: string, name = file) => {
    const text = readFileSync(project.path(name), 'utf8');
    assert.ok(text.includes(from), from);
    project.write(name, text.replace(from, to));
  };
  // An error goes to stderr, and leaves the reply empty.
  const send = async (command: string) => (await session.send(command)) || session.output.stderr;
  return { ...session, send, edit, project };
}

for (const [file, type] of [
  ['a.js', 'commonjs'],
  ['a.js', 'module'],
  ['a.ts', 'commonjs'],
  ['a.ts', 'module'],
]) {
  const shop = (rc: string) => open({ [file]: SHOP, 'package.json': JSON.stringify({ type }), '.byebugrc': rc }, file);

  test(`reload changes functions that are not running, and lines follow (${file}, ${type})`, async () => {
    const { prompt, send, edit, end } = shop(`break ${file}:10\nbreak ${file}:16 if sum > 2000`);
    await prompt();
    assert.match(await send('reload'), /^Nothing to reload/);
    // The new code uses an outer variable that the old did not, and the other way round.
    edit(
      '  return price + rate;',
      '  const extra = unused * price;\n  if (price === 3) throw new Error("three");\n  return extra;',
    );
    edit("'sum ' + sum + '/' + calls", "'SUM ' + sum");
    assert.match(await send('reload'), /^Reloaded a..s: costOf, label changed\.\n\[[^]*=> 12: +let sum = 0;/m);
    assert.match(await send('next'), /=> 13:/);
    assert.match(await send('step'), /=> +5: +calls\+\+;/);
    assert.match(await send('next 2'), /=> +7:/);
    assert.equal(await send('[extra, calls, rate]'), '[ 1000, 1, 10 ]');
    assert.match(await send('where'), /costOf.*:7\n.*total.*:13\n.*handle.*:17\n/);
    assert.match(await send('continue'), /^SUM 1000\nStopped by breakpoint 1 at a..s:12\n/);
    edit('unused * price', 'unused * price + 1');
    assert.match(await send(`reload ${file}`), /^Reloaded a..s: costOf changed\./);
    assert.match(await send('continue'), /^Stopped by breakpoint 2 at a..s:18\n/);
    assert.match(await send('delete 1').then(() => send('continue')), /^SUM 2001\n[^]*Uncaught Error: three[^]*=> +7:/);
    assert.match(await send('$error.stack.split("\\n")[1]'), /a..s:7:/);
    assert.equal((await end()).stderr.match(/\*\*\*.*/g), null);
  });

  test(`reload starts the stopped call again, and waits for other running ones (${file}, ${type})`, async () => {
    const { prompt, send, edit, end } = shop(`tbreak ${file}:6`);
    await prompt();
    edit('price + rate', 'price * rate');
    assert.match(
      await send('reload'),
      /^Reloaded a..s: costOf changed\.\nThe stopped call has started again[^]*=> +5:/,
    );
    edit('let sum = 0', 'let sum = 500');
    assert.match(await send('reload'), /^a..s is not reloaded yet: a call of total is under way/);
    await send('up');
    assert.match(
      await send('redo'),
      /^Reloaded a..s: total changed\.\nThe call starts again[^]*=> 10: +let sum = 500;/,
    );
    edit('console.log(label(sum))', "console.log('new', label(sum))");
    assert.match(await send('reload'), /a call of handle is under way/);
    const output = await send('continue');
    assert.match(output, /^sum 510\/2$/m);
    assert.match(output, /^Reloaded a..s: handle changed\.$/m);
    assert.match(output, /^new sum 520\/3\nnew sum 530\/4$/m);
    assert.equal((await end()).stderr, '');
  });

  test(`reload refuses what would not run, and leaves the old code (${file}, ${type})`, async () => {
    const { prompt, send, edit, end } = shop(`tbreak ${file}:10`);
    await prompt();
    edit('rate = 10', 'rate = 20');
    await send('reload');
    edit('rate = 20', 'rate = 10');
    edit('price + rate', 'price +* rate');
    await send('reload');
    assert.match(await send('continue'), /^sum 11\/1\n/);
    const { stderr } = await end();
    assert.match(stderr, /^\*\*\* a..s was not reloaded: it has changed outside its functions/);
    assert.match(stderr, /\n\*\*\* a..s was not reloaded: .*(Unexpected|unexpected)/);
  });
}

const REWRITES = [
  ['(n) => n * 2', '(n) => n * 3', '15'],
  ['(n) => n * 2', '(n) => n * 2 + base', '110'],
  ['(n) => n + base', '(n) => [n].length', '1'],
  ['(n) => String(n)', '(n) => `${n}!`', "'5!'"],
  ['(n, m) => `${n}`', '(n, m = (1)) => Math.max(n + m)', '6'],
  ['(n) => [n].map((m) => m + 1)[0]', '(n) => [n].map((m) => m + n)[0] + 1', '11'],
  ['(n) => { return n }', '(n) => ({ n })', '{ n: 5 }'],
  ['function (n) { return n * 2 }', 'function (n) { if (n) { return n * 2 + 1 } }', '11'],
  [
    'function (n) { if (n) { return n * 2 } }',
    `function (n) {\nconst text = '${'x'.repeat(900)}';\nconst size = text.length;\nreturn n * size }`,
    '4500',
  ],
];

for (const extension of ['mjs', 'ts']) {
  test(`each shape of edit runs after a reload, and so does the next one (${extension})`, async () => {
    const file = `a.${extension}`;
    const textWith = (side: number) =>
      [
        'const base = 100;',
        ...REWRITES.map((row, index) => `const f${index} = ${row[side]};`),
        'debugger;',
        'f0(1);',
      ].join('\n');
    const { prompt, send, project, end } = open({ [file]: textWith(0) }, file);
    const values = async () => (await send(`[${REWRITES.map((_, index) => `f${index}(5)`)}]`)).replace(/\s+/g, ' ');
    await prompt();
    project.write(file, textWith(1));
    assert.match(await send('reload'), /^Reloaded a.\w+: f0, f1, f2, f3, f4, f5, f6, f7, f8 changed\.\n\[/);
    assert.equal(await values(), `[ ${REWRITES.map((row) => row[2]).join(', ')} ]`);
    project.write(file, textWith(1).replace('n * 3', 'n * 4 + n').replace('[n].length', '(n, 7)'));
    assert.match(await send('reload'), /^Reloaded a.\w+: f0, f2 changed\.\n\[/);
    assert.equal(
      await send('[f0(5), f2(5), String(f0).replaceAll(" ", "").replace("(n)", "n")]'),
      "[ 25, 7, 'n=>n*4+n' ]",
    );
    await send('next');
    assert.match(await send('step'), /=> +2: const f0 = \(n\) => n \* 4 \+ n;/);
    project.write(file, textWith(1).replace('n * 3', '{ return 1 }'));
    await send('reload');
    assert.match((await end()).stderr, /^\*\*\* a.\w+ was not reloaded: V8 cannot give the arrow f0 braces/);
  });
}

test('an edit goes in after a call that has waited at the prompt, and in a worker', async () => {
  const { prompt, send, edit, end } = open(
    {
      'a.cjs': "new (require('node:worker_threads').Worker)('./w.cjs');",
      'w.cjs': `
        async function handle(id) {
          await 0;
          if (id === 0) {
            debugger;
          }
          return 'old' + id;
        }
        (async () => console.log(await handle(0), await handle(1)))();`,
    },
    'a.cjs',
  );
  await prompt();
  assert.match(await send('await new Promise(setImmediate).then(() => id + 7)'), /7$/);
  assert.equal(await send("'é→😀' + id"), "'é→😀0'");
  edit('old', 'new', 'w.cjs');
  assert.match(await send('reload'), /a call of handle is under way/);
  assert.match(await send('continue'), /^old0 new1$/m);
  await end();
});

test('reload says so if closures that were made before keep the old code', async () => {
  const text = 'function make(n) {\n  return () => n;\n}\nconst made = make(1);\ndebugger;\nmade();';
  const { prompt, send, edit, end } = open({ 'a.mjs': text }, 'a.mjs');
  await prompt();
  edit('  return () => n;', '  const more = 10;\n  return () => n + more;');
  assert.match(
    await send('reload'),
    /make changed\.\nBut closures of or inside make that were made before keep the old code/,
  );
  assert.equal(await send('[made(), make(1)()]'), '[ 1, 11 ]');
  await end();
});

test('after a bare byebug(), reload never takes an edit that V8 would only seem to run', async () => {
  const text = `
    const { byebug } = require('tsbug');
    const [a, b] = [1, 20];
    function get() {
      return a;
    }
    byebug();
    console.log('got', get(), b);`;
  const project = new Project({ 'a.cjs': text }).link('tsbug');
  const { prompt, send, finish, terminal } = onTerminal(project, 'node a.cjs');
  await prompt();
  project.write('a.cjs', text.replace('return a', 'return b'));
  assert.match(await send('reload'), /a.cjs was not reloaded: get now differs in its use of the outer b/);
  project.write('a.cjs', text.replace('return a', 'return 300'));
  assert.match(await send('reload'), /^Reloaded a.cjs: get changed/);
  await finish('continue');
  assert.match(terminal.text, /got 300 20/);
});

for (const extension of ['cjs', 'ts']) {
  test(`redo runs a call again with the arguments that it was called with (${extension})`, async () => {
    const file = `a.${extension}`;
    const { replies, stderr } = await new Project({
      [file]: `
        function plain(n, list) {
          n = n + 1;
          list.push(n);
          debugger;
        }
        function closed(n) {
          n *= 2;
          try {
            [0].forEach(() => plain(n, []));
          } finally {
            console.log('finally');
          }
        }
        function defaulted(n = 7) {
          n++;
          closed(n);
        }
        (async () => {
          defaulted();
          debugger;
        })();`,
    }).debug(
      ['--no-stop', file],
      [...['list = null', 'redo', '[n, list]', 'c', 'up 2', 'redo', 'p n'], ...['up', 'redo', 'p n', 'c', 'c', 'redo']],
    );
    assert.match(replies[1], /^The call starts again\. Its side effects so far stay\.\n[^]*=> +2:/);
    assert.deepEqual([replies[2], replies[6], replies[9]], ['[ 16, [ 17 ] ]', '8', '7']);
    assert.match(replies[5], /A finally block of the dropped call has not run[^]*=> +7:/);
    assert.match(stderr, /^\*\*\* V8 cannot run a call of an async function or a generator again\..*\n$/);
  });
}

test('a line keeps its place through an edit', () => {
  const lineNow = movedLines('a\nb\nc\nd\ne\nf', 'new\na\nB\nB2\nc\ne\nf\nlast');
  assert.deepEqual([1, 2, 3, 5, 6].map(lineNow), [2, 3, 5, 6, 7]);
});

test('a watch of a local ends with the call that redo drops, and blames no line of it', async () => {
  const program = 'function count() {\n  let n = 0;\n  n++;\n  n++;\n  return n;\n}\nconsole.log(count());';
  const commands = ['continue 4', 'watch n', 'redo', 'continue'];
  const { stdout } = await new Project({ 'main.js': program }).debug('main.js', commands);
  assert.match(stdout, /Watchpoint 1 on n is deleted: the call of count has ended\.\n2\n/);
  assert.doesNotMatch(stdout, /changed from/);
});
