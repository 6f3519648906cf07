// A launched program has a terminal of its own, and the prompt has the user's.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { onTerminal, projectWith } from '../embed/support';
import { stopsIn, TSBUG } from '../support/project';

const tsbug = `node ${TSBUG}`;

for (const launch of ['a.js', '-- node a.js']) {
  test(`tsbug ${launch}: the program can open /dev/tty, and has the terminal's size`, async () => {
    const project = projectWith({
      'a.js': `
        const fs = require('node:fs');
        const terminal = fs.openSync('/dev/tty', 'r+');
        fs.writeSync(terminal, 'password ' + process.stdout.columns + ': ');
        const answer = Buffer.alloc(20);
        console.log('got', JSON.stringify(answer.toString('utf8', 0, fs.readSync(terminal, answer))));
        process.stdout.on('resize', () => (console.log('now', process.stdout.columns), process.exit(3)));
        console.log('ready');
        setInterval(() => {}, 1000);`,
    });
    const { terminal } = onTerminal(project, `exec ${tsbug} --batch --no-stop ${launch}`, { cols: 91 });
    await terminal.waitFor('password 91: ');
    terminal.type('secret\r');
    await terminal.waitFor('got "secret\\n"\nready');
    terminal.resize(70, 20);
    await terminal.waitFor('now 70');
    assert.equal((await terminal.exited).exitCode, 3);
  });

  test(`tsbug ${launch} > file: the prompt and listings are on the terminal`, async () => {
    const project = projectWith({ 'a.js': "const word = 'one';\ndebugger;\nconsole.log(word, process.stdout.isTTY);" });
    const { prompt, send, terminal } = onTerminal(project, `${tsbug} --no-stop ${launch} > out.txt; echo over`);
    assert.deepEqual(stopsIn(await prompt()), ['a.js:2']);
    assert.equal(await send('p word'), "'one'");
    terminal.type('continue\r');
    if (launch === 'a.js') await prompt().then(() => terminal.type('quit!\r'));
    await terminal.waitFor('over');
    assert.equal(readFileSync(project.path('out.txt'), 'utf8'), 'one undefined\n');
  });
}

test('lines that arrive during a prompt appear above what is being typed, and drawing waits', async () => {
  const project = projectWith({
    'parent.js': `
      const fs = require('node:fs');
      const child = require('node:child_process').fork('child.js');
      const watcher = fs.watch('signs', (_, name) => {
        if (name === 'draw') process.stdout.write('\\x1b[2A\\x1b[Jprogress\\n', () => fs.writeFileSync('drawn', ''));
        else if (name === 'print') console.log('a line');
      });
      child.on('exit', () => watcher.close());`,
    'child.js': "const word = 'one';\ndebugger;",
    'signs/.keep': '',
  });
  const { prompt, terminal, finish } = onTerminal(project, `${tsbug} -- node parent.js`);
  await prompt();
  terminal.type('p wo');
  await terminal.waitFor('p wo');
  project.write('signs/print', '');
  await terminal.waitFor(/a line\n.*\(byebug\) p wo/);
  assert.match(await terminal.screen(), /=> 2: debugger;\na line\n(a line\n)*\(byebug\) p wo$/);
  project.write('signs/draw', '');
  terminal.type("rd; p void require('child_process').execSync('until [ -e drawn ]; do :; done')\r");
  await terminal.waitFor("'one'\nundefined");
  await prompt();
  assert.doesNotMatch(terminal.text, /progress/);
  assert.equal(await finish('continue'), 0);
  assert.match(await terminal.screen(), /=> 2: debugger;[^]*progress/);
});

test('a notice that arrives while the user types is printed above the line', async () => {
  const project = projectWith({
    'parent.js': `
      const child = require('node:child_process').fork('child.js');
      const watcher = require('node:fs').watch('signs', () => {
        watcher.close();
      });`,
    'child.js': "const word = 'one';\ndebugger;",
    'signs/.keep': '',
  });
  const { prompt, terminal, finish } = onTerminal(project, `${tsbug} -e 'log parent.js:3 "seen"' -- node parent.js`);
  await prompt();
  terminal.type('p wo');
  await terminal.waitFor('p wo');
  writeFileSync(project.path('signs/go'), '');
  await terminal.waitFor(/seen.*\n.*\(byebug\) p wo/);
  assert.match(await terminal.screen(), /=> 2: debugger;\n.*seen.*\n\(byebug\) p wo$/);
  assert.equal(await finish('\x15continue'), 0);
});
