import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { gzipSync } from 'node:zlib';

const BIN = join(__dirname, '../../bin/tsbug.js');
const ROW = `${'#'.repeat(90)}\n`;
const folder = fs.mkdtempSync(join(tmpdir(), 'tsbug-filterlogs-test-'));
after(() => fs.rmSync(folder, { recursive: true }));

function file(name, contents) {
  fs.writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** Runs a shell line in which `tsbug` is the command under test. */
function shell(line, input?) {
  const env = { ...process.env, LOC: '', NODE: process.execPath, BIN };
  const script = `tsbug() { "$NODE" "$BIN" "$@"; }\n${line}`;
  const { stdout, stderr, status } = spawnSync('sh', ['-c', script], { cwd: folder, env, input, encoding: 'latin1' });
  return { stdout, stderr, status };
}

function start(t, args, nodeFlags = []) {
  const child = spawn(process.execPath, [...nodeFlags, BIN, 'filterlogs', ...args], {
    env: { ...process.env, LOC: '' },
  });
  t.after(() => child.kill());
  const chunks = child.stdout[Symbol.asyncIterator]();
  async function expect(expected) {
    let output = '';
    while (output.length < expected.length) output += (await chunks.next()).value ?? assert.fail(`ended at ${output}`);
    assert.equal(output, expected);
  }
  return { child, expect };
}

test('the examples in the docs print what they show', () => {
  const page = fs.readFileSync(join(__dirname, '../../docs/filterlogs.md'), 'utf8');
  const examples = page.split('```console\n')[1].split('```')[0].split(/^\$ /m).slice(1);
  const [log, ...runs] = examples.map((example) => /^(.*)\n([^]*)$/.exec(example).slice(1));
  file('app.log', log[1]);
  assert.equal(runs.length, 3);
  for (const [command, stdout] of runs) assert.deepEqual(shell(command), { stdout, stderr: '', status: 0 });
});

test('CRLF, colour codes and invalid UTF-8 pass through, and a last line needs no newline', () => {
  const log = '\x1b[1m#DEBUG\x1b[0mSTART\r\n\x1b[31m\xff\xc3\x00\x1b[0m\r\n#DEBUGEND';
  assert.equal(
    shell('tsbug filterlogs', Buffer.from(log, 'latin1')).stdout,
    `${ROW}\x1b[31m\xff\xc3\x00\x1b[0m\r\n${ROW}\n`,
  );
});

test('a part that never ends stops with its file, and --context wins over LOC', () => {
  file('open.log', 'a\nb\n#DEBUGSTART\nlast');
  assert.equal(
    shell('LOC=x tsbug filterlogs --context 1 open.log - < open.log').stdout,
    `b\n${ROW}last\nb\n${ROW}last`,
  );
});

test('each line appears as it arrives, also on a non-blocking pipe', async (t) => {
  for (const flags of [[], ['--require', file('non-blocking.js', 'process.stdin;')]]) {
    const { child, expect } = start(t, [], flags);
    child.stdin.write('#DEBUGSTART\none\n#DEBUG');
    await expect(`${ROW}one\n`);
    child.stdin.write('END\n');
    await expect(`${ROW}\n`);
    child.stdin.end();
    assert.deepEqual(await once(child, 'exit'), [0, null]);
  }
});

test('-f follows a file as it grows, is rotated and is truncated', async (t) => {
  const path = file('live.log', '#DEBUGSTART\none\n');
  const { expect } = start(t, ['-f', path]);
  await expect(`${ROW}one\n`);
  fs.renameSync(path, `${path}.1`);
  fs.appendFileSync(`${path}.1`, 'moved\n');
  await expect('moved\n');
  fs.writeFileSync(path, '');
  fs.appendFileSync(`${path}.1`, 'late\nunended');
  await expect('late\n');
  fs.appendFileSync(path, 'new\n');
  await expect('unended\nnew\n');
  fs.writeFileSync(path, Buffer.from('\ufefflonger than before\n#DEBUGEND\n', 'utf16le'));
  await expect(`longer than before\n${ROW}\n`);
});

test('a 100 MB line is printed, used as context or taken as a marker, in bounded memory', () => {
  file('peak.js', `process.on('exit', () => console.error(process.resourceUsage().maxRSS));`);
  const long = 'head -c 100000000 /dev/zero';
  const log = `${long}; printf '\\n#DEBUGSTART\\n'; ${long}; echo; ${long}; echo '#DEBUGEND'`;
  const { stdout, stderr } = shell(`(${log}) | LOC=1 NODE_OPTIONS='-r ./peak.js' tsbug filterlogs | wc -c`);
  assert.equal(Number(stdout), 2 * 100_000_001 + 2 * ROW.length + 1);
  assert.ok(Number(stderr) > 0 && Number(stderr) < 100_000, `peak in KB: ${stderr}`);
});

test('a closed pipe ends it quietly', () => {
  const line = `(echo '#DEBUGSTART'; yes 2>/dev/null) | (tsbug filterlogs; echo "status $?" >&2) | head -n 2`;
  assert.deepEqual(shell(line), { stdout: `${ROW}y\n`, stderr: 'status 0\n', status: 0 });
});

test('a wrong call names its cause, prints nothing else and exits with 2', () => {
  file('ok.log', '#DEBUGSTART\n');
  file('old.gz', gzipSync('#DEBUGSTART\n'));
  const calls: [string, RegExp][] = [
    ['LOC=many tsbug filterlogs ok.log', /LOC must be a number of lines from 0 to 1000000, not 'many'/],
    ['tsbug filterlogs --context=-1 ok.log', /--context must be a number/],
    ['tsbug filterlogs --context', /--context.* argument missing/],
    ["tsbug filterlogs --start '(' ok.log", /--start '\(' is not a regular expression: Unterminated group/],
    ["tsbug filterlogs --end '' ok.log", /--end needs a pattern/],
    ['tsbug filterlogs --folow', /Unknown option '--folow'\. See 'tsbug filterlogs --help'/],
    ['tsbug filterlogs ok.log gone.log', /Cannot read gone\.log: no such file/],
    ['tsbug filterlogs .', /it is a folder/],
    ['tsbug filterlogs old.gz', /old\.gz is compressed/],
    ['tsbug filterlogs -f ok.log -', /cannot follow standard input together/],
    ['tsbug filterlogs ok.log >> ok.log', /also the output/],
    ['tsbug filterlogs ok.log 1< old.gz', /Cannot write the output/],
  ];
  for (const [call, cause] of calls) {
    const { stdout, stderr, status } = shell(call);
    assert.match(stderr, /^\*\*\* [^\n]+\n$/);
    assert.match(stderr, cause);
    assert.deepEqual([stdout, status], ['', 2]);
  }
  assert.match(shell('tsbug filterlogs --help').stdout, /^Usage: tsbug filterlogs/);
});

test('the filterlogs executable takes a part whose markers are on one line', () => {
  const log = 'a\nb\n1 #DEBUGSTART n = \xff #DEBUGEND\nc\n#DEBUGSTART\nd\n#DEBUGEND #DEBUGSTART\ne\n#DEBUGEND\nf\n';
  const line = 'PATH="${NODE%/*}:$PATH" LOC=1 "${BIN%/*}/filterlogs.js"';
  assert.deepEqual(shell(line, Buffer.from(log, 'latin1')), {
    stdout: `b\n${ROW}n = \xff\n${ROW}\nc\n${ROW}d\n${ROW}\n${ROW}e\n${ROW}\n`,
    stderr: '',
    status: 0,
  });
});
