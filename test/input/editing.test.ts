import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { PROMPT, resultOf, scratchFile, startDriver } from './start-driver';

const [UP, DOWN, LEFT] = ['\x1b[A', '\x1b[B', '\x1b[D'];
const ctrl = (letter: string) => String.fromCharCode(letter.charCodeAt(0) - 96);
const paste = (text: string) => `\x1b[200~${text}\x1b[201~`;

for (const args of [[], ['worker']]) {
  const where = args.length > 0 ? 'in a worker whose main thread is blocked' : 'on the main thread';

  test(`a line is edited, confirmed and interrupted ${where}`, async (t) => {
    const terminal = await startDriver(t, { args });
    assert.equal(await resultOf(terminal, `p 1x\x7f3${LEFT}2\r`), 'p 123');
    assert.equal(await resultOf(terminal, `one two${ctrl('w')}${ctrl('u')}é日😀${ctrl('y')}\r`), 'é日😀one ');
    assert.equal(await resultOf(terminal, `half${ctrl('c')}whole\r`), 'whole');
    assert.equal(await resultOf(terminal, 'confirm\ry\r'), true);
    assert.equal(await resultOf(terminal, `slow\rke${ctrl('c')}`), 'interrupted');
    assert.equal(await resultOf(terminal, 'pt\r'), 'kept');
    assert.match(await terminal.screen(), /^\(test\) p 123\ngot "p 123"\n[^]*\n\(test\) half\^C\n\(test\) whole\n/);
    terminal.type(ctrl('d'));
    assert.equal((await terminal.exited).signal, 0);
    assert.ok(terminal.raw.endsWith('\x1b[?2004l'));
  });

  test(`a wrapped line is redrawn in place after a resize ${where}`, async (t) => {
    const terminal = await startDriver(t, { args });
    terminal.resize(20, 24);
    await resultOf(terminal, 'a\r');
    await resultOf(terminal, `${'b'.repeat(13)}c\x7f\x7fB${'d'.repeat(10)}${ctrl('a')}A\r`);
    assert.match(await terminal.screen(), /got "a"\n\(test\) Ab{12}\nBd{10}\ngot /);
  });
}

test('Up and Down walk the history of an earlier run, narrowed by what is typed', async (t) => {
  const env = { HISTORY: scratchFile('history') };
  const first = await startDriver(t, { env });
  for (const line of ['p one', 'list', 'p two']) await resultOf(first, `${line}\r`);
  first.kill();
  const second = await startDriver(t, { env });
  assert.equal(await resultOf(second, `p ${UP}${UP}${UP}\r`), 'p one');
  assert.equal(await resultOf(second, `${UP}${UP}${UP}${DOWN}\r`), 'p two');
  assert.equal(await resultOf(second, `l${UP}${DOWN}\r`), 'l');
});

test('Ctrl-R finds older matches, says when there is none, and can be called off', async (t) => {
  const terminal = await startDriver(t);
  for (const line of ['p Alpha', 'p alps', 'next']) await resultOf(terminal, `${line}\r`);
  assert.equal(await resultOf(terminal, `${ctrl('r')}alp${ctrl('r')}\r`), 'p Alpha');
  assert.equal(await resultOf(terminal, `${ctrl('r')}nez\x7fx${LEFT}!\r`), 'nex!t');
  terminal.type(`mine${ctrl('r')}zz`);
  await terminal.waitFor("(failed reverse-i-search)`zz': ");
  assert.equal(await resultOf(terminal, `${ctrl('g')}\r`), 'mine');
  assert.doesNotMatch(await terminal.screen(), /search/);
});

test('Tab completes in order with the keys after it, lists what is ambiguous, and survives its completer', async (t) => {
  const terminal = await startDriver(t);
  assert.equal(await resultOf(terminal, 'f\t 2\r'), 'finish 2');
  assert.equal(await resultOf(terminal, 'd\t\tp\t\r'), 'display');
  assert.match(await terminal.screen(), /\(test\) dis\ndisplay {2}disable\n\(test\) display\n/);
  assert.equal(await resultOf(terminal, 'broken\t\r'), 'broken');
  assert.match(terminal.text, /\*\*\* Cannot complete: no scope\n/);
  assert.equal(await resultOf(terminal, `stuck\t${ctrl('c')}!\r`), 'stuck!');
});

test('unfinished code goes on, and comes back from the history whole and editable', async (t) => {
  const env = { HISTORY: scratchFile('history') };
  const terminal = await startDriver(t, { env });
  assert.equal(await resultOf(terminal, 'if (a) {\r\tb;\r}\r'), 'if (a) {\n  b;\n}');
  assert.equal(readFileSync(env.HISTORY, 'utf8'), 'if (a) {\n\t  b;\n\t}\n');
  assert.equal(await resultOf(terminal, `${UP}${LEFT}${UP}c\r`), 'if (a) {\nc  b;\n}');
  assert.match(await terminal.screen(), /"\n\(test\) if \(a\) \{\n {3}\.\.\. c {2}b;\n {3}\.\.\. \}\ngot/);
  assert.equal(await resultOf(terminal, `{\rx${ctrl('c')}y\r`), 'y');
});

test('a paste is one input, whose tabs and control characters do nothing', async (t) => {
  const terminal = await startDriver(t);
  assert.equal(await resultOf(terminal, `${paste('a\r\n\tf\t\rb\x1b[2J\r')}\r`), 'a\n\tf\t\nb\\x1B[2J');
  assert.ok(!terminal.raw.includes('\x1b[2J'));
});

test('a paste taller than the screen is edited, and left on the screen once', async (t) => {
  const terminal = await startDriver(t, { rows: 6 });
  const lines = Array.from({ length: 20 }, (_, index) => `line${index}`);
  const result = await resultOf(terminal, `${paste(lines.join('\r'))}\x7f9${ctrl('a')}>\r`);
  assert.equal(result, `>${lines.join('\n')}`);
  const shown = (await terminal.screen()).split('\ngot ')[0];
  assert.equal(shown, `${PROMPT}>${lines.join('\n   ... ')}`);
});

test('a paste over the limit is refused, and the line is kept', async (t) => {
  const terminal = await startDriver(t);
  assert.equal(await resultOf(terminal, `p ${paste('x'.repeat(2 ** 20 + 1))}1\r`), 'p 1');
  assert.match(terminal.text, /\*\*\* The input is longer than the limit of 1 MiB/);
});

test('a read that is given up offers its text again', async (t) => {
  const terminal = await startDriver(t);
  terminal.type('{\rhal');
  await terminal.waitFor('hal');
  terminal.kill('SIGUSR2');
  await terminal.waitFor('\n*** given up\n');
  assert.equal(await resultOf(terminal, 'f}\r'), '{\nhalf}');
});

test('the prompt keeps an output line that lacks a newline, and adds no blank one', async (t) => {
  const terminal = await startDriver(t);
  await resultOf(terminal, 'partial\rfull\rab\x7f\r');
  const expected = ['(test) partial', 'no newline', '(test) full', 'x'.repeat(80), '(test) a', 'got "a"', '(test)'];
  assert.deepEqual((await terminal.screen()).split('\n'), expected);
});

test('a dumb terminal gets editing, history and questions with no escape code', async (t) => {
  const terminal = await startDriver(t, { env: { TERM: 'dumb' } });
  assert.equal(await resultOf(terminal, 'abc\x7f\x7fx\r'), 'ax');
  assert.equal(await resultOf(terminal, `${ctrl('p')}y\r`), 'axy');
  assert.equal(await resultOf(terminal, '{\r}\r'), '{\n}');
  assert.equal(await resultOf(terminal, 'confirm\rn\r'), false);
  assert.equal(await resultOf(terminal, 'choose\r2\r'), 'lib/a.ts');
  assert.equal(await resultOf(terminal, 'choose\r\r'), undefined);
  assert.ok(!terminal.raw.includes('\x1b'));
  assert.match(await terminal.screen(), /^\(test\) ax\ngot "ax"\n\(test\) axy\n/);
});

test('a confirmation takes one key, and the Enter after it is no command', async (t) => {
  const terminal = await startDriver(t);
  assert.equal(await resultOf(terminal, 'confirm\ry'), true);
  assert.match(await terminal.screen(), /\nReally quit\? \(y\/n\) y\ngot true\n/);
  assert.equal(await resultOf(terminal, '\rlate\r'), 'late');
  assert.equal(await resultOf(terminal, 'confirm\rxYes\r'), true);
  assert.equal(await resultOf(terminal, '\r'), '');
  assert.equal(await resultOf(terminal, 'confirm\rnp'), false);
  assert.equal(await resultOf(terminal, ' 1\r'), 'p 1');
  assert.equal(await resultOf(terminal, 'confirm\r\r'), false);
  assert.equal(await resultOf(terminal, `confirm\r${ctrl('c')}`), false);
  assert.equal(await resultOf(terminal, `confirm\r${ctrl('d')}`), undefined);
});

test('a candidate is chosen with the arrows or its number, or not at all', async (t) => {
  const terminal = await startDriver(t);
  assert.equal(await resultOf(terminal, `choose\r${DOWN}\r`), 'lib/a.ts');
  assert.equal(await resultOf(terminal, `choose\r${UP}\r`), 'bad\x1b[2Jname');
  assert.equal(await resultOf(terminal, 'choose\r2\r'), 'lib/a.ts');
  assert.equal(await resultOf(terminal, `choose\r${ctrl('c')}`), undefined);
  assert.equal(await resultOf(terminal, `choose\r${ctrl('d')}`), undefined);
  assert.ok(!terminal.raw.includes('\x1b[2J'));
  // eslint-disable-next-line no-control-regex
  assert.doesNotMatch(terminal.raw, /\x1b\[\d+m/, 'colour is off');
});
