import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { Project } from '../support/project';

/** What the routes of every framework call. */
export const HANDLERS = `import { readFile } from 'node:fs/promises';
export function total(name) {
  const clue = name + '!';
  throw new TypeError('no total');
}
export async function read(clue) {
  return (await readFile(clue)).length;
}
export function recover() {
  try {
    total('harmless');
  } catch {
    return 'recovered';
  }
}
`;

/**
 * Asks a server for each of the paths. `/throws` and `/rejects` must stop. `/missing` throws an error that becomes a
 * 404, and `/busy` recovers from one and then answers 503 on purpose.
 */
export async function checkServer(project: Project, command: string[], file: string): Promise<void> {
  const session = project.session(['--failures', '--', ...command]);
  const url = /http:\/\/127\.0\.0\.1:\d+/.exec(await session.waitFor(/http:\/\/127\.0\.0\.1:\d+\D/))![0];
  const ask = async (path: string, init?: RequestInit) => (await fetch(url + path, init)).status;
  const stopsAt = async (request: Promise<number>, headline: string, line: number, clue: string) => {
    const shown = await session.prompt();
    assert.ok(shown.includes(`Request failed with 500: ${headline}`), shown);
    assert.match(shown, new RegExp(`in .*${file}\\n(.*\\n)*=> +${line}:`));
    assert.equal(await session.send('p clue'), clue);
    session.child.stdin.write('skip\n');
    assert.equal(await request, 500);
  };
  try {
    assert.deepEqual([await ask('/missing'), await ask('/busy')], [404, 503]);
    const post = { method: 'POST', body: JSON.stringify({ big: 'x'.repeat(90_000) }), headers: { 'content-type': 'application/json' } };
    await stopsAt(ask('/throws?token=secret', post), 'POST /throws\nTypeError: no total', 4, "'cart!'");
    assert.equal(await ask('/throws', post), 500);
    await stopsAt(ask('/rejects'), 'GET /rejects\nError: ENOENT', 7, "'nowhere'");
    assert.equal(session.output.stdout.match(/Request failed/g)?.length, 2);
    assert.doesNotMatch(session.output.stderr, /^\*\*\*/m);
  } finally {
    session.child.kill('SIGTERM');
    await once(session.child, 'exit');
  }
}

export const EXPRESS = `
  import express from 'express';
  import { read, recover, total } from './handlers.js';
  const app = express().use(express.json());
  app.post('/throws', () => total('cart'));
  app.get('/rejects', async (request, response, next) => {
    try {
      response.send(await read('nowhere'));
    } catch (error) {
      next(error);
    }
  });
  app.get('/missing', () => { throw Object.assign(new Error('none'), { status: 404 }); });
  app.get('/busy', (request, response) => response.status(503).send(recover()));
  const server = app.listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port));`;
