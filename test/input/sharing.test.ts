import assert from 'node:assert/strict';
import { constants, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { onLinux } from '../support/project';
import { PROMPT, resultOf, scratchFile, startDriver } from './start-driver';

const readsLines = (terminal: boolean) => `
  const lines = require('readline').createInterface({ input: process.stdin, output: process.stdout, terminal: ${terminal} });
  lines.on('line', (line) => { console.log('program read ' + line); process.send('stop'); });
  console.log('ready');`;
const READS_KEYS = `
  process.stdin.setRawMode(true).on('data', (keys) => {
    console.log('program read ' + JSON.stringify(String(keys)));
    if (keys.includes('.')) process.send('stop');
  });
  console.log('\\x1b[?25lready');`;
const COMPARES_MODES = 'stty erase ^H; before=$(stty -g); "$@"; [ "$(stty -g)" = "$before" ]; echo "differs: $?"';

test('commands typed at once are each read once, while the keyboard changes hands', async (t) => {
  const terminal = await startDriver(t);
  const numbers = Array.from({ length: 100 }, (_, index) => `${index}`);
  for (const number of numbers) {
    terminal.type(`step\r${number}\r\r`);
    await new Promise(setImmediate);
  }
  await terminal.waitFor(/got "99"[^]*got ""/);
  const results = [...terminal.text.matchAll(/got "(.*)"/g)].map((match) => match[1]);
  assert.deepEqual(
    results,
    numbers.flatMap((number) => [number, '']),
  );
});

for (const isRaw of [false, true]) {
  test(`a line typed with continue is left for a program that uses readline ${isRaw ? 'in' : 'without'} raw mode`, async (t) => {
    const terminal = await startDriver(t, { env: { PROGRAM: readsLines(isRaw) } });
    for (const word of ['hello', 'again']) {
      terminal.type(`continue\r${word}\r`);
      await terminal.waitFor(`program read ${word}\n`);
      await terminal.waitFor(PROMPT);
      assert.equal(await resultOf(terminal, 'mine\r'), 'mine');
    }
    assert.equal(terminal.text.match(/program read/g)?.length, 2);
  });
}

test('a raw-mode program gets its mode back, and no paste marks', async (t) => {
  const terminal = await startDriver(t, { env: { PROGRAM: READS_KEYS } });
  terminal.type('continue\r');
  await terminal.waitFor('ready');
  assert.ok(terminal.raw.lastIndexOf('\x1b[?2004l') > terminal.raw.lastIndexOf('\x1b[?2004h'));
  terminal.type('.');
  await terminal.waitFor(PROMPT);
  assert.equal(await resultOf(terminal, 'mine\r'), 'mine');
  terminal.type('continue\ra');
  await terminal.waitFor('program read "a"');
  terminal.type('\x03.');
  await terminal.waitFor(/\\u0003[^]*\(test\) /);
});

test('lines and a Ctrl-D typed while the program runs reach the next prompts', async (t) => {
  const signalFile = scratchFile('go');
  const PROGRAM = `require('fs').watch(${JSON.stringify(dirname(signalFile))}, () => process.exit()); console.log('ready')`;
  const terminal = await startDriver(t, { env: { PROGRAM } });
  terminal.type('continue\r');
  await terminal.waitFor('ready');
  terminal.type('one\r\r\x04echoed');
  await terminal.waitFor('echoed');
  writeFileSync(signalFile, '');
  await terminal.waitFor(/got "one"[^]*got ""/);
  assert.equal((await terminal.exited).exitCode, 7);
});

test('the prompt is raw again after a program that reset the modes as it ended', async (t) => {
  const terminal = await startDriver(t, { env: { PROGRAM: readsLines(false) } });
  terminal.type('continue\rx\r');
  await terminal.waitFor(/program read x[^]*\(test\) /);
  assert.equal(await resultOf(terminal, 'term\r'), 'ended');
  assert.equal(await resultOf(terminal, 'ac\x1b[Db\x03mine\r'), 'mine');
});

test('the modes and the cursor come back after a program was killed in raw mode', async (t) => {
  const terminal = await startDriver(t, { env: { PROGRAM: READS_KEYS }, shell: COMPARES_MODES });
  terminal.type('continue\r');
  await terminal.waitFor('ready');
  terminal.type('.');
  await terminal.waitFor(PROMPT);
  terminal.type('kill\r');
  await terminal.waitFor(/kill\n[^]*\(test\) /);
  assert.ok(terminal.raw.lastIndexOf('\x1b[?25h') > terminal.raw.lastIndexOf('\x1b[?25l'));
  terminal.type('vanish\r');
  assert.match(await terminal.waitFor(/differs: \d/), /differs: 0/);
});

test('the Enter after a yes to quit does not reach the shell, and the next line does', async (t) => {
  const terminal = await startDriver(t, { shell: `${COMPARES_MODES}; head -c 3 | od -An -c` });
  terminal.type('quit\ry\rabc');
  await terminal.waitFor('differs: 0\n');
  await terminal.waitFor(/^ +a +b +c\n/);
});

test('the shared descriptor stays blocking', onLinux('it reads the flags in /proc'), async (t) => {
  const terminal = await startDriver(t);
  await resultOf(terminal, 'step\rx\r');
  const flags = /flags:\s*(\d+)/.exec(readFileSync(`/proc/${terminal.pid}/fdinfo/0`, 'utf8'))![1];
  assert.equal(parseInt(flags, 8) & constants.O_NONBLOCK, 0);
});

for (const args of [[], ['worker']]) {
  test(`Ctrl-Z stops the job with the modes restored, and fg brings the line back${args.length > 0 ? ' in a worker' : ''}`, async (t) => {
    const terminal = await startDriver(t, { args, shell: `set -m; ${COMPARES_MODES}; fg >/dev/null` });
    terminal.type('ha\x1a');
    await terminal.waitFor('differs: 0');
    const whileStopped = terminal.raw.slice(0, terminal.raw.indexOf('differs: 0'));
    assert.ok(whileStopped.lastIndexOf('\x1b[?2004l') > whileStopped.lastIndexOf('\x1b[?2004h'));
    await terminal.waitFor(`${PROMPT}ha`);
    assert.equal(await resultOf(terminal, 'lf\r'), 'half');
  });
}

test('a terminal that hangs up is the end of input', async (t) => {
  // The shell takes the signal, so the driver learns of it by reading alone.
  const terminal = await startDriver(t, { shell: `trap '' HUP; "$@"; exit $?` });
  terminal.type('half');
  await terminal.waitFor('half');
  terminal.hangUp();
  assert.deepEqual(await terminal.exited, { exitCode: 7, signal: 0 });
});
