import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { checkServer, EXPRESS, HANDLERS } from './servers';

const project = (app: string) =>
  new Project({ 'package.json': '{ "type": "module" }', 'handlers.js': HANDLERS, 'app.js': app });

test('an error that Express turns into a 5xx stops at its throw, and no other does', () =>
  checkServer(project(EXPRESS).link('express'), ['node', 'app.js'], 'handlers.js'));

test('so does one that a router of your own turns into a 5xx', () => {
  const app = `
    import { createServer } from 'node:http';
    import { text } from 'node:stream/consumers';
    import { read, recover, total } from './handlers.js';
    async function route(request, response) {
      await text(request);
      if (request.url === '/missing') throw Object.assign(new Error('none'), { status: 404 });
      if (request.url === '/rejects') await read('nowhere');
      if (request.url !== '/busy') total('cart');
      response.writeHead(503).end(recover());
    }
    const server = createServer(async (request, response) => {
      try {
        await route(request, response);
      } catch (error) {
        response.writeHead(error.status ?? 500).end();
      }
    });
    server.listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port));`;
  return checkServer(project(app), ['node', 'app.js'], 'handlers.js');
});

test('a 500 that a test expects is no failure, and one that fails a test leads to its throw', async () => {
  const app = `
    import assert from 'node:assert';
    import { once } from 'node:events';
    import { test } from 'node:test';
    import express from 'express';
    import { total } from './handlers.js';
    for (const want of [500, 200]) test('answers ' + want, async () => {
      const server = express().set('env', 'test').get('/', () => total(want)).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const { status } = await fetch('http://127.0.0.1:' + server.address().port);
      server.close().closeAllConnections();
      assert.equal(status, want);
    });`;
  const run = await project(app)
    .link('express')
    .debug(['--failures', '--', 'node', 'app.js'], ['p status', 'up', 'p clue', 'c']);
  assert.match(
    run.opening,
    /Test failed: answers 200\n.*\nJust before, GET \/ was answered with 500 for TypeError: no total\n/,
  );
  assert.deepEqual(
    [run.stops, run.replies[0], run.replies[2], run.status],
    [['app.js:11', 'handlers.js:4'], '500', "'200!'", 1],
  );
});

test('each request has its own throw, the first that escaped, and none that was dealt with', async () => {
  const app = `
    import express from 'express';
    const SHARED = new Error('shared');
    const fail = async (clue) => {
      await new Promise(setImmediate);
      throw new Error('own');
    };
    const held = [];
    const app = express();
    app.get('/shared/:clue', ({ params: { clue } }) => {
      throw SHARED;
    });
    app.get('/all', async () => void (await Promise.all([fail('first'), fail('second')])));
    app.get('/health', async (request, response) => {
      await Promise.allSettled([fail('settled')]);
      await fail('then').then(String, () => 0);
      await Promise.any([fail('any'), fail('any').catch(() => 0)]);
      response.status(503).end();
    });
    // No reply goes out until both requests have thrown.
    app.use((error, request, response, next) => {
      held.push(response);
      if (error !== SHARED || held.length === 2) setTimeout(() => held.splice(0).forEach((each) => each.status(500).end()), 20);
    });
    const server = app.listen(0, '127.0.0.1', async () => {
      const ask = (path) => fetch('http://127.0.0.1:' + server.address().port + path);
      await Promise.all([ask('/shared/a'), ask('/shared/b')]);
      await ask('/health');
      await ask('/all');
      server.close().closeAllConnections();
    });`;
  const { stdout } = await project(app)
    .link('express')
    .tsbug(['--batch', '--failures', '-e', 'p clue', '--', 'node', 'app.js']);
  const found = [...stdout.matchAll(/^Request failed with \d+: GET (.*)[^]*?^('\w+')$/gm)].map(
    ([, path, clue]) => `${path} ${clue}`,
  );
  assert.deepEqual(found.sort(), ["/all 'first'", "/shared/a 'a'", "/shared/b 'b'"]);
});
