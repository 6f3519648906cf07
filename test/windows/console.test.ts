// The prompt in a console.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { isAlive, Project, TSBUG } from '../support/project';
import { Console } from './console';
import { IS_WINE, SHOP } from './projects';

const [CTRL_C, UP] = ['\x03', '\x1b[A'];
const PROMPT = /\(byebug\)$/;

test('Tab completes a path, history outlives the session, and the console is left as it was', async (t) => {
  const project = new Project(SHOP);
  const first = new Console(project, t, [TSBUG, 'main.ts']);
  await first.shows(PROMPT);
  await first.type('break .\\li\t', /break \.\\lib\\$/);
  await first.type('pr\t', /break \.\\lib\\prices\.ts$/);
  await first.type(':3\r', /Created breakpoint 1 at .*Lib\\Prices\.ts:3.*\n\(byebug\)$/);
  await first.type('continue\r', /=> 3: +return taxed;[^]*\(byebug\)$/);
  await first.type('set histsize 2\r', /histsize.*\n\(byebug\)$/);
  await first.type('p 6 * 7\r', /^42\n\(byebug\)$/m);
  await first.type('quit!\r', /\[status \d+\]/);
  await first.type('ab\x7fc\r', /\[read "ac\\r\\n"\]/);

  const second = new Console(project, t, [TSBUG, 'main.ts']);
  await second.shows(PROMPT);
  await second.type(UP + UP, /\(byebug\) p 6 \* 7$/);
  assert.equal(readFileSync(join(project.home, 'Local/tsbug/state/history'), 'utf8'), 'p 6 * 7\nquit!\n');
  await second.type('; quit!\r', /^42\n[^]*\[status \d+\]/m);
});

test('Ctrl-C stops a busy program, and cancels an evaluation', async (t) => {
  const project = new Project({ 'spin.js': "let turns = 0;\nconsole.log('pid', process.pid);\nfor (;;) turns++;\n" });
  const terminal = new Console(project, t, [TSBUG, '--no-stop', 'spin.js']);
  const [, pid] = await terminal.shows(/^pid (\d+)/m);
  await terminal.type(CTRL_C, /=> 3: for[^]*\(byebug\)$/);
  await terminal.type("p (() => { require('fs').writeSync(1, 'busy\\n'); for (;;); })()\r", /^busy$/m);
  await terminal.type(CTRL_C, /^busy\n[^]*\(byebug\)$/m);
  await terminal.type('p turns >= 0\r', /^true\n\(byebug\)$/m);
  await terminal.type('quit!\r', /\[status \d+\]/);
  assert.equal(isAlive(Number(pid)), false);
});

test('a bare byebug() prompts in the console', async (t) => {
  const project = new Project({
    'main.js': "const { byebug } = require('tsbug');\nlet n = 6;\nbyebug();\nconsole.log('n is', n);\n",
  }).link('tsbug');
  const terminal = new Console(project, t, ['main.js']);
  await terminal.shows(/=> 4: [^]*\(byebug\)$/);
  await terminal.type('p n *= 7\r', /^42\n\(byebug\)$/m);
  await terminal.type('continue\r', /^n is 42\n[^]*\[status 0\]/m);
});

test('edit hands the editor a path that cmd.exe would take apart', async (t) => {
  const name = `a&b ${IS_WINE ? '' : '%OS%'} ^c.js`;
  const project = new Project({
    [name]: 'let a = 1;\n',
    'my editor.js':
      "require('fs').writeFileSync('given.json', JSON.stringify(process.argv.slice(2)));\nconsole.log('edited');\n",
  });
  const terminal = new Console(project, t, [TSBUG, name], { VISUAL: 'node "my editor.js"' });
  await terminal.shows(PROMPT);
  await terminal.type('edit\r', /^edited\n[^]*\(byebug\)/m);
  assert.deepEqual(JSON.parse(readFileSync(project.path('given.json'), 'utf8')), ['+1', project.path(name)]);
  await terminal.type('quit!\r', /\[status \d+\]/);
});
