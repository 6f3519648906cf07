import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { History } from '../../src/repl/input/history/history';
import { savedForms } from './saved-forms';
import { scratchFile } from './start-driver';

function open(file: string, size = 100) {
  const settings = { file, size, isSaved: true };
  const warnings: string[] = [];
  const history = new History({
    file: () => settings.file,
    size: () => settings.size,
    isSaved: () => settings.isSaved,
    warn: (message) => warnings.push(message),
  });
  return { history, settings, warnings };
}

test('entries are saved in a private file, without blanks and repeats', () => {
  const file = scratchFile('state/tsbug/history');
  const { history } = open(file);
  for (const entry of ['n', ' n ', '', 'f(() => {\n\n\tx\n})', 'p "a\\nb"']) history.add(entry);
  assert.equal(readFileSync(file, 'utf8'), 'n\nf(() => {\n\t\n\t\tx\n\t})\np "a\\nb"\n');
  assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.equal(statSync(dirname(file)).mode & 0o777, 0o700);
});

test('whatever is added comes back in the next run', () => {
  const entry = fc.string({ unit: fc.constantFrom(...'a \t\n\\#é😀\u2028') });
  const property = fc.property(fc.array(entry), (entries) => {
    const file = scratchFile('history');
    const { history } = open(file);
    for (const text of entries) history.add(text);
    assert.deepEqual(open(file).history.entries(), history.entries());
  });
  fc.assert(property, { seed: 1 });
});

test('a plain list of commands reads in every saved form, also once it is added to', () => {
  for (const [form, bytes] of Object.entries(savedForms('next\np "café €"'))) {
    const file = scratchFile('history');
    writeFileSync(file, bytes, { mode: 0o644 });
    open(file).history.add('p "ñ"');
    assert.deepEqual(open(file).history.entries(), ['next', 'p "café €"', 'p "ñ"'], form);
    assert.equal(statSync(file).mode & 0o777, 0o600);
  }
});

test('the file is kept to twice the size, through a symbolic link', () => {
  const [file, link] = [scratchFile('history'), scratchFile('link')];
  writeFileSync(file, '');
  symlinkSync(file, link);
  const { history } = open(link, 3);
  for (let index = 1; index <= 8; index++) history.add(`p ${index}`);
  assert.deepEqual(history.entries(), ['p 6', 'p 7', 'p 8']);
  assert.equal(readFileSync(file, 'utf8'), 'p 5\np 6\np 7\np 8\n');
  assert.ok(lstatSync(link).isSymbolicLink());
  assert.deepEqual(readdirSync(dirname(file)), ['history']);
});

test('the settings may change at any time', () => {
  const [first, second] = [scratchFile('history'), scratchFile('history')];
  const { history, settings } = open(first);
  settings.isSaved = false;
  history.add('secret');
  assert.ok(!existsSync(first));
  writeFileSync(second, 'old\n');
  Object.assign(settings, { file: second, isSaved: true });
  history.add('new');
  assert.deepEqual(history.entries(), ['old', 'secret', 'new']);
  settings.size = 0;
  history.add('dropped');
  assert.deepEqual(history.entries(), []);
  assert.equal(readFileSync(second, 'utf8'), 'old\nnew\n');
});

test('a file that cannot be written gives one warning, and the history lasts for the run', () => {
  // Permissions would not stop root, but a file in a folder's place does.
  for (const file of [`${__filename}/history`, __dirname]) {
    const { history, warnings } = open(file);
    history.add('one');
    history.add('two');
    assert.deepEqual(history.entries(), ['one', 'two']);
    assert.equal(warnings.length, 1);
    assert.ok(warnings[0].includes(file));
  }
});

test('a damaged file gives its sound entries and one warning, and is never cut', () => {
  const file = scratchFile('history');
  const damaged = 'step 1\nstep 2\nstep 3\n\0\0\0\x1b[2J\nstep 4\ncut sho';
  writeFileSync(file, damaged);
  const { history, warnings } = open(file, 2);
  assert.deepEqual(history.entries(), ['step 4', 'cut sho']);
  history.add('next');
  assert.equal(readFileSync(file, 'utf8'), `${damaged}\nnext\n`);
  assert.equal(warnings.length, 1);
});

test('debuggers that append and rewrite at once lose no entry', async () => {
  const file = scratchFile('history');
  // Long enough for many entries to straddle two pages of the file.
  const end = 'end'.repeat(100);
  const write = (name: string) => `
    const { appendEntry, rewriteHistoryFile } = require(${JSON.stringify(require.resolve('../../src/repl/input/history/history-file'))});
    const file = ${JSON.stringify(file)};
    const { readFileSync } = require('fs');
    appendEntry(file, 'here ${name}');
    while (String(readFileSync(file)).split('here').length < 3);
    for (let index = 0; index < 500; index++) {
      appendEntry(file, '${name}' + index + '\\n${end}');
      if (index % 10 === 0) rewriteHistoryFile(file, Infinity);
    }`;
  await Promise.all(
    ['a', 'b'].map((name) => promisify(execFile)(process.execPath, ['--import', 'tsx', '-e', write(name)])),
  );
  const entries = new Set(open(file, 10_000).history.entries());
  const expected = ['a', 'b'].flatMap((name) => Array.from({ length: 500 }, (_, index) => `${name}${index}\n${end}`));
  assert.deepEqual(
    expected.filter((entry) => !entries.has(entry)),
    [],
  );
});
