// The ways in which other systems tell about processes. `ps` and `lsof` take the same options here as on macOS.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { test } from 'node:test';
import { keepingOption } from '../../src/agent/startup/shell-options';
import { fromLsof, parseNetstat } from '../../src/support/platform/processes/ports';
import { childrenIn, parseTable } from '../../src/support/platform/processes/by-cim';
import { byPs } from '../../src/support/platform/processes/by-ps';

test('ps tells the parent, the group, the children and all of a long command line', async () => {
  const long = 'x'.repeat(500);
  const child = spawn(process.execPath, ['-e', 'console.log(1); process.stdin.resume()', long], { detached: true });
  const pid = child.pid!;
  await once(child.stdout, 'data');
  try {
    const { parent, job } = byPs.info(pid)!;
    assert.equal(parent, process.pid);
    assert.deepEqual([job?.group, job?.leadsSession, job?.isInBackground], [pid, true, false]);
    assert.ok(byPs.commandLine(pid).endsWith(long));
    assert.ok(byPs.family()(process.pid).includes(pid));
  } finally {
    child.stdin.end();
  }
  await once(child, 'exit');
  assert.equal(byPs.info(pid), undefined);
});

test('lsof tells where a process listens', async (t) => {
  const server = createServer().listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  assert.deepEqual(fromLsof(process.pid), [{ host: '127.0.0.1', port: (server.address() as AddressInfo).port }]);
});

test("Windows' netstat is read in any language", () => {
  const listing = [
    '  Proto  Lokale Adresse         Remoteadresse          Status           PID',
    '  TCP    0.0.0.0:135            0.0.0.0:0              ABH\ufffdREN          900',
    '  TCP    127.0.0.1:9229         0.0.0.0:0              EN ECOUTE       4120',
    '  TCP    127.0.0.1:9229         127.0.0.1:50111        HERGESTELLT     4120',
    '  TCP    [::1]:3000             [::]:0                 LISTENING       4120',
    '  UDP    0.0.0.0:5353           *:*                                    4120',
  ].join('\r\n');
  assert.deepEqual(parseNetstat(listing, 4120), [
    { host: '127.0.0.1', port: 9229 },
    { host: '[::1]', port: 3000 },
  ]);
  assert.deepEqual(parseNetstat(listing, undefined)[0], { host: '127.0.0.1', port: 135 });
});

test('on Windows, a process is no child of a younger one that has the id of its parent', () => {
  const table = parseTable('8|4|500|Node.EXE|node a.js | b\r\n12|8|501|cmd.exe|\r\n16|8|100|explorer.exe|x\r\n');
  assert.deepEqual(table.get(8), { parent: 4, started: 500, name: 'node', commandLine: 'node a.js | b' });
  assert.deepEqual(childrenIn(table, 8), [12]);
  assert.deepEqual(childrenIn(table, 4), []);
});

test('a script for cmd.exe keeps the preload where it sets NODE_OPTIONS', () => {
  const script = (text: string) => keepingOption(['C:\\Windows\\cmd.exe', '/d', '/s', '/c', text], '-r x').at(-1);
  assert.equal(script('set NODE_OPTIONS=--a&& node b'), 'set NODE_OPTIONS=-r x --a&& node b');
  assert.equal(script('a && SET "NODE_OPTIONS=--a" && b'), 'a && SET "NODE_OPTIONS=-r x --a" && b');
  for (const text of ['set NODE_OPTIONS=%NODE_OPTIONS% --a && b', 'echo set NODE_OPTIONS=1'])
    assert.equal(script(text), text);
});
