import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

test('var, where and a return value give one line to a request, a stream or a large object, and p does not', async () => {
  const { replies, stderr } = await new Project({
    'a.cjs': `
      const http = require('node:http');
      function respond(req, res) {
        const { socket } = req;
        const nested = { req, id: 7 };
        const file = require('node:fs').createReadStream(__filename);
        const bytes = Buffer.alloc(3), blob = Buffer.alloc(5000);
        const rows = Array.from({ length: 50 }, (_, id) => ({ id, name: 'row' }));
        const fetched = [new Request('http://a.test/b', { method: 'PUT' }), new URL('http://a.test/?c')];
        const trap = Object.create(http.IncomingMessage.prototype, { method: { get: () => console.log('getter') } });
        const listener = server, sent = client;
        debugger;
        return res;
      }
      const server = http.createServer((req, res) => [0].forEach(() => respond(req, res).end()));
      let client;
      server.listen(0, '127.0.0.1', () => {
        client = http.get({ ...server.address(), host: '127.0.0.1', path: '/cart?id=7', agent: false }, (reply) => {
          reply.resume();
          server.close();
        });
      });`,
  }).debug(['--no-stop', 'a.cjs'], ['var local', 'where 1', 'p req', 'finish']);
  assert.equal(stderr, '');
  assert.deepEqual(
    replies[0]
      .replace(/:\d{4,5}\b/g, ':PORT')
      .replace(/^trap = .*\n/m, '')
      .split('\n'),
    [
      'req = IncomingMessage GET /cart?id=7',
      'res = ServerResponse 200 (not sent yet)',
      'socket = Socket to 127.0.0.1:PORT (open)',
      'nested = { req: IncomingMessage GET /cart?id=7, id: 7 }',
      'file = ReadStream a.cjs (open)',
      'bytes = <Buffer 00 00 00>',
      'blob = <Buffer 00 00 00 00 00 00 ... 4994 more bytes>',
      'rows = [ [Object], [Object], [Object], [Object], [Object], [Object], ... 44 more items ]',
      'fetched = [ Request PUT http://a.test/b, URL http://a.test/?c ]',
      'listener = Server listening on 127.0.0.1:PORT',
      'sent = ClientRequest GET http://127.0.0.1/cart?id=7',
    ],
  );
  assert.doesNotMatch(replies[0], /^getter/m);
  assert.match(replies[1], /respond\(req=IncomingMessage GET \/cart\?id=7, res=ServerResponse 200 \(not sent yet\)\)/);
  assert.match(replies[2], /^<ref \*\d> IncomingMessage \{\n/);
  assert.match(replies[3], /^Return value is: ServerResponse 200 \(not sent yet\)\n/);
});

test('where accounts for each number between the frames that it shows', async () => {
  const { replies } = await new Project({
    'node_modules/each/index.js': 'module.exports = (f) => [0].forEach(function visit() { f(); });',
    'a.cjs': `
      const events = new (require('node:events'))();
      events.on('go', function listener() {
        debugger;
      });
      require('each')(function callback() {
        events.emit('go');
      });`,
  }).debug(['--no-stop', 'a.cjs'], ['where', 'frame 3']);
  assert.deepEqual(replies[0].split('\n'), [
    '--> #0  listener() at a.cjs:3',
    '    ... 1 frame in Node or generated code (#1)',
    '    #2  callback() at a.cjs:6',
    '    ... 2 frames in each (#3 to #4)',
    '    #5  <top level> at a.cjs:5',
  ]);
  assert.match(replies[1], /#3 +visit/);
});
