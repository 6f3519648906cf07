import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { SocketConnection } from '../../src/inspector/socket-connection';
import { Project } from '../support/project';

test("requests that end just past one of Node's reads, alone or in a burst, arrive whole", async () => {
  const { child, output, ended } = new Project().start(process.execPath, ['--inspect-brk=127.0.0.1:0', '-e', '0']);
  while (!/ws:\S+\n/.test(output.stderr)) await once(child.stderr, 'data');
  const connection = await SocketConnection.open(/ws:\S+/.exec(output.stderr)![0]);
  const lengthOf = async (length: number) =>
    (await connection.send('Runtime.evaluate', { expression: `'${'x'.repeat(length)}'.length` })).result.value;
  try {
    const large = [65_536, 131_072].flatMap((read) => Array.from({ length: 120 }, (_, short) => read - short));
    for (const length of large) assert.equal(await lengthOf(length), length);
    const small = Array.from({ length: 3000 }, (_, index) => index % 311);
    assert.deepEqual(await Promise.all(small.map(lengthOf)), small);
  } finally {
    child.kill('SIGKILL');
    await ended;
  }
});
