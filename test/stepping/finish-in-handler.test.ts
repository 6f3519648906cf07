// `finish` stays at the return of a function whose value goes to skipped code.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { Project, stopsIn } from '../support/project';

const FRAMEWORK = `
  exports.send = (handler) => { console.log('sent', handler()); };
  exports.sendLater = async (handler) => { await 0; console.log('sent', await handler()); };
  exports.sendThen = (handler) => handler().then((body) => console.log('sent', body));
  exports.wrap = (handler) => handler();`;

const HANDLERS = {
  plain: 'function handler() {\n  const body = { ok: true };\n  return body;\n}',
  async: 'async function handler() {\n  const body = { ok: true };\n  return body;\n}',
  resumed: 'async function handler() {\n  const body = await { ok: true };\n  return body;\n}',
  'for…of': 'function handler() {\n  for (const body of [{ ok: true }])\n    return body;\n}',
};

async function finishIn(handler: keyof typeof HANDLERS, call: string, commands: string[], target?: string) {
  const text = `${HANDLERS[handler]}\nconst framework = require('framework');\n${call};\nsetTimeout(() => {\n  console.log('unrelated');\n}, 300);`;
  const project = new Project({ 'main.js': text, 'node_modules/framework/index.js': FRAMEWORK });
  if (target) project.write('out.js', transformSync(text, { target, sourcemap: 'inline', sourcefile: 'main.js' }).code);
  const args = ['--no-stop', target ? 'out.js' : 'main.js'];
  project.write('.byebugrc', 'break main.js:2');
  const { replies, stderr } = await project.debug(args, [...commands, 'q!']);
  assert.equal(stderr, '');
  return replies.map((reply) => `${reply.split(/^\[\d+, \d+\] in/m)[0]}${stopsIn(`${reply}\n`)[0] ?? ''}`);
}

const VALUE = 'Return value is: { ok: true }\n';

for (const [handler, call, target] of [
  ['plain', 'setImmediate(framework.send, handler)'],
  ['plain', 'framework.send(handler)'],
  ['plain', 'setImmediate(handler)'],
  ['plain', 'Promise.resolve().then(handler)'],
  ['for…of', 'setImmediate(framework.send, handler)'],
  ['async', 'setImmediate(framework.sendLater, handler)'],
  ['async', '(async () => { await framework.sendLater(handler); })()'],
  ['resumed', '(async () => { await framework.sendLater(handler); })()'],
  ['resumed', 'setImmediate(framework.sendThen, handler)'],
  ['resumed', 'setImmediate(framework.sendLater, handler)', 'es2015'],
] as const) {
  test(`finish stops at the return: ${handler}, ${call} ${target ?? ''}`, async () => {
    const replies = await finishIn(handler, call, ['finish', 'p $return.ok'], target);
    assert.deepEqual(replies.slice(0, 2), [`${VALUE}main.js:3`, 'true']);
  });
}

test("a second finish, or a count, goes on to the user's code below", async () => {
  const call = 'function outer() { framework.send(handler); return 7; }\nouter()';
  assert.equal((await finishIn('plain', call, ['finish', 'finish']))[1], `sent { ok: true }\n${VALUE}main.js:6`);
  assert.equal((await finishIn('plain', call, ['finish 2']))[0], 'sent { ok: true }\nReturn value is: 7\nmain.js:8');
  assert.equal((await finishIn('plain', 'setImmediate(handler)', ['finish 2']))[0], `${VALUE}main.js:3`);
});

for (const [handler, call, target] of [
  ['plain', 'console.log(framework.wrap(handler))'],
  ['resumed', '(async () => { console.log(await handler()); })()'],
  ['resumed', '(async () => { console.log(await handler()); })()', 'es2015'],
] as const) {
  test(`finish follows a value that goes to the user's code: ${call} ${target ?? ''}`, async () => {
    assert.equal((await finishIn(handler, call, ['finish'], target))[0], `${VALUE}main.js:6`);
  });
}
