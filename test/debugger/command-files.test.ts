import assert from 'node:assert/strict';
import { chmodSync, chownSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { Project } from '../support/project';

const MAIN = 'let café = 1;\ncafé++;\nconsole.log(café);\n';
const RC = '# Start-up\n\nset listsize 1\nset basename on  # short names\nbreak main.js:3 if café > 1\ndisplay café\n';

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const FORMS = {
  clean: RC,
  CRLF: RC.replaceAll('\n', '\r\n'),
  'a BOM': `\ufeff${RC.slice(RC.indexOf('set'))}`,
  'UTF-16 LE': utf16(RC.replaceAll('\n', '\r\n')),
  'UTF-16 BE': utf16(RC).swap16(),
  'Latin-1': Buffer.from(RC, 'latin1'),
  'one stray byte': Buffer.concat([Buffer.from('# \xff\n', 'latin1'), Buffer.from(RC)]),
  'tabs and trailing blanks': RC.replace(/^(\w+) /gm, '\t$1\t').replaceAll('\n', ' \n'),
  'upper case': RC.replace(/set \w+ on|set listsize|break|display|if/g, (word) => word.toUpperCase()),
  'no last newline': RC.trimEnd(),
};

for (const [name, content] of Object.entries(FORMS)) {
  test(`a .byebugrc that is saved with ${name} runs silently, as a clean one does`, async () => {
    const project = new Project({ 'main.js': MAIN, '.byebugrc': Buffer.from(content) });
    const { stdout, stderr } = await project.debug('main.js', ['continue', 'quit!']);
    const stop = 'Stopped by breakpoint 1 at main.js:3\n[3, 3] in main.js\n=> 3: console.log(café);\n1: café = 2\n';
    assert.equal(
      stdout + stderr,
      `[1, 1] in main.js\n=> 1: let café = 1;\n1: café = undefined\n(byebug) continue\n${stop}(byebug) quit!\n`,
    );
  });
}

test("the home folder's file runs first, the command line wins, and --no-rc reads neither", async () => {
  const project = new Project({ 'main.js': MAIN, '.byebugrc': 'set listsize 3\nset nopost_mortem' });
  writeFileSync(join(project.home, '.byebugrc'), 'set listsize 2\nset width 50');
  const shown = async (...args: string[]) =>
    (await project.debug([...args, 'main.js'], ['show listsize; show width; show post_mortem'])).replies[0];
  assert.equal(await shown('-m'), 'listsize is 3.\nwidth is 50.\npost_mortem is on.');
  assert.equal(await shown('--no-rc'), 'listsize is 10.\nwidth is 80.\npost_mortem is on.');
});

test('a bad line is reported with its place, and the rest still runs', async () => {
  const lines = ['set autoeval on', "eval require 'pp'", 'foo(', 'step', 'display [1,', '  2]', 'set listsize 4'];
  const project = new Project({ 'main.js': MAIN, '.byebugrc': lines.join('\n') });
  const { stderr, replies } = await project.debug('main.js', ['show listsize; display']);
  assert.deepEqual(
    stderr.match(/^\*\*\* \.byebugrc:\d+: \S+/gm)?.map((line) => line.split(':')[1]),
    ['1', '2', '3', '4'],
  );
  assert.equal(replies[0], 'listsize is 4.\n1: [1,\n  2] = [ 1, 2 ]');
});

test('a file that anyone may write, or that another user owns, is skipped with a warning', async () => {
  const project = new Project({ 'main.js': MAIN, '.byebugrc': 'set listsize 3' });
  const run = async () => {
    const { stderr, replies } = await project.debug('main.js', ['show listsize']);
    return stderr + replies[0];
  };
  chmodSync(project.path('.byebugrc'), 0o666);
  assert.equal(
    await run(),
    '*** .byebugrc was skipped: anyone may write to it, and it can hold code.\nlistsize is 10.',
  );
  if (process.getuid?.() !== 0) return;
  chmodSync(project.path('.byebugrc'), 0o644);
  chownSync(project.path('.byebugrc'), 12345, 0);
  assert.equal(await run(), '*** .byebugrc was skipped: another user owns it, and it can hold code.\nlistsize is 10.');
});

test('source refuses a file that sources itself, nests too deep, is too large or is missing', async () => {
  const chain = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`level${i}`, `source level${i + 1}`]));
  const project = new Project({
    'main.js': MAIN,
    a: 'source b\nset listsize 2',
    b: 'source ./a',
    large: '#\n'.repeat(2 ** 19 + 1),
    ...chain,
  });
  const { stderr, replies } = await project.debug('main.js', [
    'source a',
    'source level0',
    'source large',
    'source none',
    'source .',
  ]);
  assert.equal(replies[0], 'listsize is 2.');
  assert.deepEqual(stderr.split('\n').slice(0, 4), [
    '*** b:1: a sources itself, and was not run again.',
    '*** level15:1: level16 was not run: files may be nested 16 deep.',
    '*** Cannot read large: it is larger than the limit of 1 MiB.',
    '*** Cannot read none: no such file.',
  ]);
  assert.match(stderr, /it is a folder\.\n$/);
});

test('a home folder that cannot be written loses no command, and ends nothing', async () => {
  const project = new Project({ 'main.js': MAIN });
  // A file in the folder's place stops root too.
  mkdirSync(join(project.home, '.local'));
  writeFileSync(join(project.home, '.local/state'), '');
  const terminal = project.terminal(['main.js']);
  await terminal.waitFor('(byebug) ');
  terminal.type('p 1 + 1\rsave\rhistory\rquit!\r');
  assert.equal((await terminal.exited).exitCode, 0);
  assert.match(terminal.text, /\*\*\* Cannot write .*save: not a directory[^]*1 {2}p 1 \+ 1\n +2 {2}save\n/);
});

test('what save writes, source restores whole', async () => {
  const files = ['main.js', 'with space.js', 'q"uo;te # x.js', "it's é.js"];
  const expression = fc.constantFrom(
    'café',
    '"a; b # c"',
    '/;#/.test(café)',
    '`x\n# y\n\\n${café}`',
    '[1,\n2]',
    '"a if b"',
    'café // note',
    'p',
    '-café',
  );
  const location = fc.oneof(
    fc
      .tuple(fc.constantFrom(...files, 'not loaded.ts'), fc.constantFrom('1', '2', '3:1'))
      .map(([file, line]) => `${JSON.stringify(file)}:${line}`),
    fc.constantFrom('later', 'Later#method'),
  );
  const command = fc.oneof(
    fc.tuple(fc.constantFrom('break', 'tbreak'), location).map((words) => words.join(' ')),
    fc.tuple(location, expression).map(([where, what]) => `log ${where} ${what}`),
    expression.map((what) => `condition last ${what}`),
    expression.map((what) => `display ${what}`),
    expression.map((what) => `on last p ${what}`),
    fc.constantFrom(
      'disable last',
      'ignore last 3',
      'delete last',
      'disable display last',
      'catch TypeError',
      'catch all',
    ),
    fc.constantFrom(
      'set listsize 3',
      'set noskip',
      'set skip "a b/**" !c',
      'set nofullpath',
      'set callstyle short',
      'set histfile "my; history"',
    ),
  );
  const state = ['info breakpoints', 'info catch', 'info display', 'show', 'quit!'];
  const property = fc.asyncProperty(fc.array(command, { minLength: 25, maxLength: 40 }), async (commands) => {
    const project = new Project(Object.fromEntries(files.map((file) => [file, MAIN])));
    const stateAfter = async (first: string[]) => {
      const { replies, stderr } = await project.debug('main.js', [...first, ...state]);
      return { state: replies.slice(-state.length).map((reply) => reply.replace(/^\d+ +(?=[yn] )/gm, '')), stderr };
    };
    const before = await stateAfter([...commands, 'save saved']);
    assert.deepEqual(await stateAfter(['source saved']), { state: before.state, stderr: '' });
  });
  await fc.assert(property, { seed: 3, numRuns: 6, endOnFailure: true });
});
