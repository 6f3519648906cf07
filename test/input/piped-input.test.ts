import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { LineSplitter } from '../../src/repl/input/line-splitter';
import { PipedInput } from '../../src/repl/input/piped-input';
import { savedForms } from './saved-forms';
import { driverPath, scratchFile } from './start-driver';

function fromSocket(input: string | Buffer): string {
  return spawnSync(process.execPath, [driverPath()], { input, encoding: 'utf8' }).stdout;
}

async function readAll(path: string): Promise<string[]> {
  const fd = openSync(path, 'r');
  const input = new PipedInput({ fd, echo: () => undefined });
  const results: string[] = [];
  for (;;) {
    const result = await input.read('> ').catch((error) => `${error.name}: ${error.message}`);
    if (result === undefined) break;
    results.push(result);
  }
  closeSync(fd);
  return results;
}

test('piped commands read as they would on a terminal', () => {
  const transcript = [
    ['(test) a\\x1B[2J', 'got "a\\u001b[2J"'],
    ['(test) {', '   ... }', 'got "{\\n}"'],
    ['(test) confirm', 'Really quit? (y/n) Yes', 'got true'],
    ['(test) choose', 'got undefined'],
    ['(test) ', 'got ""'],
    ['(test) confirm', 'Really quit? (y/n) ', 'got undefined'],
    ['(test) ', ''],
  ];
  assert.equal(fromSocket('a\x1b[2J\n{\n}\nconfirm\nYes\nchoose\n\nconfirm'), transcript.flat().join('\n'));
});

test('commands come through a shell pipe, and code that is never finished is still handed over', () => {
  const { stdout } = spawnSync('sh', ['-c', 'echo "{ a" | "$@"', 'sh', process.execPath, driverPath()]);
  assert.equal(String(stdout), '(test) { a\n   ... \ngot "{ a"\n(test) \n');
});

test('with no descriptor, the input ends at once', async () => {
  let echoed = '';
  const input = new PipedInput({ fd: undefined, echo: (text) => (echoed += text) });
  assert.equal(await input.read('> '), undefined);
  assert.equal(echoed, '> \n');
});

test('every saved form gives the same lines, however its bytes are cut up', () => {
  const lines = ['p "café €"', '', 'next'];
  const forms = Object.values(savedForms(lines.join('\n')));
  const property = fc.property(fc.constantFrom(...forms), fc.integer({ min: 1, max: 9 }), (bytes, size) => {
    const splitter = new LineSplitter();
    const taken: string[] = [];
    for (let start = 0; splitter.isOpen; start += size) {
      splitter.push(start < bytes.length ? bytes.subarray(start, start + size) : undefined);
      for (let line = splitter.take(); line !== undefined; line = splitter.take()) taken.push(line);
    }
    assert.deepEqual(taken, lines);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a line over the limit is refused, and the next one is read', async () => {
  const path = scratchFile('commands');
  writeFileSync(path, `a\n${'x'.repeat(3 * 2 ** 20)}\nb`);
  const refusal = 'UserError: The input is longer than the limit of 1 MiB, and was ignored.';
  assert.deepEqual(await readAll(path), ['a', refusal, 'b']);
  assert.deepEqual(await readAll('/dev/zero'), [refusal]);
});

test('input that cannot be read is reported once', async () => {
  const [message, ...others] = await readAll(__dirname);
  assert.match(message, /^UserError: Cannot read the commands: .*directory/);
  assert.deepEqual(others, []);
});

test('a read that is given up loses nothing, and an open pipe does not outlast close', async (t) => {
  const driver = spawn(process.execPath, [driverPath()]);
  t.after(() => driver.kill('SIGKILL'));
  let output = '';
  driver.stdout.on('data', (chunk) => (output += chunk));
  const waitFor = async (text: string) => {
    while (!output.includes(text)) await once(driver.stdout, 'data');
  };
  driver.stdin.write('{\nha');
  await waitFor('... ');
  driver.kill('SIGUSR2');
  await waitFor('*** given up');
  driver.stdin.write('lf}\nclose\n');
  assert.deepEqual(await once(driver, 'close'), [7, null]);
  assert.match(output, /got "\{\\nhalf\}"/);
});
