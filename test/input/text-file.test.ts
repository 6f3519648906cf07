import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { decodeText, readTextFile } from '../../src/support/files/text-file';
import { savedForms } from './saved-forms';
import { scratchFile } from './start-driver';

function fileWith(content: string | Buffer): string {
  const path = scratchFile('file');
  writeFileSync(path, content);
  return path;
}

function assertRefused(path: string, cause: string): void {
  assert.throws(() => readTextFile(path, 1024), { name: 'UserError', message: `Cannot read ${path}: ${cause}.` });
}

test('every saved form reads as the clean one', () => {
  for (const text of ['set listsize 3\n# café, 5 €\n', 'c', '']) {
    for (const [form, bytes] of Object.entries(savedForms(text))) {
      assert.equal(readTextFile(fileWith(bytes), 1024), text, form);
    }
  }
});

test('UTF-16 with no mark is recognised among other scripts', () => {
  const text = '# 一覧の長さを設定する\nset listsize 3\n';
  assert.equal(decodeText(Buffer.from(text, 'utf16le')), text);
});

test('a missing file, a folder, a bad path and binary data are each refused by name', () => {
  assertRefused(scratchFile('missing'), 'no such file');
  assertRefused(__dirname, 'it is a folder');
  assertRefused(`${__filename}/x`, 'not a directory');
  assertRefused(fileWith(readFileSync('/bin/sh').subarray(0, 1000)), 'it is not a text file');
});

test('the limit is exact, and holds for a device with no end', () => {
  assert.equal(readTextFile(fileWith('x'.repeat(1024)), 1024).length, 1024);
  for (const path of [fileWith('x'.repeat(1025)), '/dev/zero'])
    assertRefused(path, 'it is larger than the limit of 1 KiB');
});

test('a pipe is read to its end', () => {
  const path = scratchFile('pipe');
  execFileSync('mkfifo', [path]);
  spawn('sh', ['-c', '{ echo one; echo two; } > "$0"', path]);
  assert.equal(readTextFile(path, 1024), 'one\ntwo\n');
});
