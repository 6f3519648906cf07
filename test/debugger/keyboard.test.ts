import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, stopsIn } from '../support/project';

const PROMPT = /\n\(byebug\) /;

test("Ctrl-C stops a busy loop in the user's code, and reaches neither its handler nor its children", async () => {
  const project = new Project({
    'main.ts': `
      import { spawn } from 'node:child_process';
      const child = spawn('sleep', ['600']);
      process.on('SIGINT', () => console.log('handler ran'));
      let done: boolean = false, n = 0;
      console.log('spinning');
      while (!done) {
        JSON.stringify({ n: n++ });
      }
      setTimeout(() => { console.log('child alive:', child.signalCode === null); child.kill(); });`,
  });
  const terminal = project.terminal(['--no-stop', '--quit', 'main.ts']);
  await terminal.waitFor('spinning');
  terminal.type('\x03');
  assert.match(project.relative(await terminal.waitFor(PROMPT)), /Interrupted at main\.ts:[567]\n/);
  terminal.type('next\r');
  await terminal.waitFor(/=>.*\n\(byebug\) /s);
  terminal.type('done = true; continue\r');
  assert.equal((await terminal.exited).exitCode, 0);
  assert.match(terminal.text, /child alive: true/);
  assert.doesNotMatch(terminal.text, /^handler ran/m);
});

test('an assignment after Ctrl-C reaches a loop that V8 has optimised', async () => {
  const project = new Project({
    'main.js': `
      const state = { isBusy: true };
      for (let round = 1; round <= 2; round++) {
        for (let passes = 0; state.isBusy; passes++) if (passes % 2e7 === 0) console.log(round, passes / 2e7, 'hot');
        state.isBusy = true;
      }`,
  });
  // The first lines that it prints may undo the optimisation. Without a background compiler, that is soon made up for.
  const terminal = project.terminal(['--node-arg=--no-concurrent-osr', '--no-stop', '--quit', 'main.js']);
  for (let round = 1; round <= 2; round++) {
    await terminal.waitFor(`${round} 3 hot\n`);
    terminal.type('\x03');
    await terminal.waitFor(PROMPT);
    terminal.type('state.isBusy = false; continue\r');
  }
  assert.equal((await terminal.exited).exitCode, 0);
});

test('Ctrl-C reaches a hot loop in a function that holds a breakpoint', async () => {
  const project = new Project({
    'main.js': `
      for (let passes = 0; !globalThis.isOver; passes++) if (passes === 1e6) console.log('hot');
      console.log('over');`,
  });
  const terminal = project.terminal(['--no-stop', '-e', 'break main.js:2', 'main.js']);
  await terminal.waitFor(/^hot\n/m);
  terminal.type('\x03');
  assert.deepEqual(stopsIn(project.relative(await terminal.waitFor(PROMPT))), ['main.js:1']);
  terminal.type('globalThis.isOver = true; continue\r');
  await terminal.waitFor(/Stopped by breakpoint 1[^]*\(byebug\) /);
  terminal.type('quit!\r');
  await terminal.exited;
});

test('Ctrl-C says that an idle program is idle, and step then stops in the next code that runs', async () => {
  const project = new Project({
    'main.js': `
      globalThis.answer = 42;
      require('readline').createInterface({ input: process.stdin, terminal: false }).on('line', (line) => {
        console.log('got', line);
      });
      // No function of the program's is still running when this shows.
      setImmediate(console.log, 'waiting');`,
  });
  const terminal = project.terminal(['--no-stop', 'main.js']);
  await terminal.waitFor('waiting\n');
  terminal.type('\x03');
  assert.match(await terminal.waitFor(PROMPT), /The program is idle/);
  terminal.type('p answer + 1\r');
  await terminal.waitFor(/43\n\(byebug\) /);
  terminal.type("p (() => { console.log('spin' + 'ning'); for (;;); })()\r");
  await terminal.waitFor('spinning');
  terminal.type('\x03');
  await terminal.waitFor(/\*\*\* The evaluation was cancelled\.\n\(byebug\) /);
  terminal.type('step\rhello\n');
  assert.deepEqual(stopsIn(project.relative(await terminal.waitFor(/=>.*\n\(byebug\) /s))), ['main.js:3']);
  terminal.type('quit!\r');
  await terminal.exited;
});

test('Ctrl-C cancels an endless evaluation, clears a half-typed line, and answers a confirmation with no', async () => {
  const project = new Project({ 'main.js': 'let a = 1;\nconsole.log("a is", a);' });
  const terminal = project.terminal(['--quit', 'main.js']);
  await terminal.waitFor(PROMPT);
  terminal.type("p (() => { console.log('spin' + 'ning'); for (;;); })()\r");
  await terminal.waitFor('spinning');
  terminal.type('\x03');
  await terminal.waitFor(/\*\*\* The evaluation was cancelled\.\n\(byebug\) /);
  terminal.type('half typed\x03');
  await terminal.waitFor(PROMPT);
  terminal.type('quit\r');
  await terminal.waitFor('Really quit? (y/n) ');
  terminal.type('\x03');
  await terminal.waitFor(PROMPT);
  terminal.type('next\ra = 2\rcontinue\r');
  assert.equal((await terminal.exited).exitCode, 0);
  assert.match(terminal.text, /a is 2\n$/);
});

for (const [mode, reader] of [
  [
    'readline',
    "require('readline').createInterface({ input: process.stdin, output: process.stdout }).on('line', take)",
  ],
  [
    'raw mode',
    "process.stdin.setRawMode(true).setEncoding('utf8').on('data', (keys) => [...keys].forEach((key) => key === '\\r' || take(key)))",
  ],
]) {
  test(`the keyboard passes between the prompt and a program in ${mode}, with no key lost or doubled`, async () => {
    const project = new Project({
      'main.js': `
        const seen = [];
        function take(text) {
          seen.push(text);
          if (text === 'a') debugger;
          if (text === 'c') console.log('seen', seen.join()), process.exit();
        }
        ${reader};
        console.log('ready');`,
    });
    const terminal = project.terminal(['--no-stop', '--quit', 'main.js']);
    await terminal.waitFor('ready\n');
    terminal.type(mode === 'readline' ? 'a\r' : 'a');
    await terminal.waitFor(PROMPT);
    terminal.type('p seen.length + 10\rcontinue\rb\rc\r');
    await terminal.exited;
    assert.match(terminal.text, /\n11\n.*seen a,b,c\n/s);
  });
}

test('Tab completes commands, settings, files, functions, variables and properties, and runs no getter', async () => {
  const project = new Project({
    'library.ts': 'export const imported = { deep: { value: 7 } };',
    'main.ts': `
      import { imported as renamed } from './library';
      let calls = 0;
      const thing = { get trap() { calls++; return { inside: 1 }; }, total: renamed.deep.value };
      debugger;
      class Cart { add() { return 1; } }`,
  });
  const terminal = project.terminal(['--no-stop', 'main.ts']);
  await terminal.waitFor(PROMPT);
  for (const [keys, expected] of [
    ['sho\t lists\t', 'listsize is 10.'],
    ['break libr\t:1', 'Created breakpoint 1'],
    ['break Car\t', 'Created breakpoint 2 at .*main.ts:5'],
    ['p renam\t.de\t.va\t + 100', '107'],
    ['thin\t.tot\t * 100', '700'],
    ['p thing.trap.ins\t\x15calls + 900', '900'],
  ]) {
    terminal.type(`${keys}\r`);
    await terminal.waitFor(new RegExp(`\n${expected}.*\n\\(byebug\\) `));
  }
  terminal.type('quit!\r');
  await terminal.exited;
});

test('history lasts across runs, and a pasted block is one input', async () => {
  const project = new Project({ 'main.js': 'let a = 1;' });
  const first = project.terminal(['main.js']);
  await first.waitFor(PROMPT);
  first.type('\x1b[200~const n = [1, 2]\r  .map((x) => x * 21);\rn[1]\x1b[201~\r');
  await first.waitFor(/\n42\n\(byebug\) /);
  first.type('quit!\r');
  await first.exited;
  const second = project.terminal(['main.js']);
  await second.waitFor(PROMPT);
  second.type('\x12map\r');
  await second.waitFor(/\n42\n\(byebug\) /);
  second.type('history\r');
  assert.match(await second.waitFor(/\d {2}history\n/), /2 {2}quit!\n/);
  second.type('quit!\r');
  await second.exited;
});

test('an ambiguous file is picked from its candidates', async () => {
  const project = new Project({ 'main.js': 'let a = 1;', 'a/util.js': 'let a;', 'b/util.js': 'let b;' });
  const terminal = project.terminal(['main.js']);
  await terminal.waitFor(PROMPT);
  terminal.type('break util.js:1\r');
  await terminal.waitFor('b/util.js');
  terminal.type('\x1b[B\r');
  await terminal.waitFor(/Created breakpoint 1 at .*\/b\/util\.js:1/);
  terminal.type('quit!\r');
  await terminal.exited;
});

test('a program that is inside a blocking call gets SIGINT itself when Ctrl-C is repeated', async (context) => {
  const project = new Project({
    'main.js': "require('child_process').execSync('echo blocked; exec sleep 600', { stdio: 'inherit' });",
  });
  const terminal = project.terminal(['--no-stop', '--quit', 'main.js']);
  await terminal.waitFor('blocked');
  const pressing = setInterval(() => terminal.type('\x03'), 700);
  context.after(() => clearInterval(pressing));
  await terminal.waitFor('It gets SIGINT itself.');
  clearInterval(pressing);
  assert.equal((await terminal.exited).exitCode, 130);
});
