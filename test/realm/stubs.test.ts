// Whatever a program does to its built-ins, the debugger shows what it would have shown, and calls none of the doubles.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it, test } from 'node:test';
import fc from 'fast-check';
import { type Outcome, Project } from '../support/project';

const SEARCH = { numRuns: Number(process.env.ORACLE_RUNS ?? 3), seed: Number(process.env.ORACLE_SEED ?? 1) };
const SPIES = { share: 1, spiesOnly: true };

// Once it has done its mischief, the program itself uses no built-in.
const PROGRAM = `
  const { byebug } = require('tsbug');
  const sabotage = require('./saboteur.cjs')(JSON.parse(process.env.PLAN));
  class Cart { #owner = 'ann'; sum = 0; tags = new Map([['a', [1, 2]]]); }
  const [cart, failure] = [new Cart(), new RangeError('too much')];
  function add(price) {
    cart.sum += price;
    return cart.sum;
  }
  function settle(limit) {
    if (cart.sum > limit) throw failure;
  }
  byebug({ if: process.env.STOPS_FIRST !== undefined });
  sabotage();
  byebug();
  for (let price = 1; price < 6; price++) add(price);
  settle(10);
`;

const COMMANDS = [
  ...['p cart', 'break 6 if price === 2', 'log 7 cart.sum', 'continue', 'where', 'p price * 2', 'next', 'var local'],
  ...['watch cart.sum', 'continue', 'unwatch 1', 'finish', 'continue', 'p limit', 'p cart.sum', 'where'],
].join('; ');

type Way = (project: Project, env: Record<string, string>) => Promise<Outcome>;

const bare: Way = (project, env) => project.node(['main.js'], { env: { TSBUG_COMMANDS: COMMANDS, ...env } });

const WAYS: Record<string, Way> = {
  'tsbug FILE': (project, env) => project.tsbug(['--batch', '--no-stop', '-e', COMMANDS, 'main.js'], { env }),
  'tsbug -- node': (project, env) =>
    project.tsbug(['--batch', '-e', `continue; ${COMMANDS}`, '--', 'node', 'main.js'], {
      env: { ...env, STOPS_FIRST: '' },
    }),
  'a bare byebug()': (project, env) =>
    bare(project, { ...env, STOPS_FIRST: '', TSBUG_COMMANDS: `continue; ${COMMANDS}` }),
};

async function outcomeOf(run: Way, plan: object, files = {}) {
  const saboteur = readFileSync(join(__dirname, 'saboteur.cjs'));
  const project = new Project({ 'main.js': PROGRAM, 'saboteur.cjs': saboteur, calls: '', ...files }).link('tsbug');
  const { stdout, stderr, status } = project.transcript(await run(project, { PLAN: JSON.stringify(plan) }));
  const calls = readFileSync(project.path('calls'), 'utf8').split(/^(?=\S)/m);
  return { stdout, stderr, status, calls };
}

function assertWhole(stdout: string) {
  assert.match(stdout, /#owner: 'ann'[^]*add\(price=2\)[^]*from 3 to 6[^]*RangeError: too much[^]*^10$[^]*^15$/m);
}

for (const [name, run] of Object.entries(WAYS)) {
  describe(`under ${name}`, async () => {
    const expected = await outcomeOf(run, { share: 0 });

    it('the session uses each feature', () => assertWhole(expected.stdout));

    it('a spy on every built-in sees no call of the debugger', async () => {
      const { stdout, status, calls } = await outcomeOf(run, SPIES);
      assert.deepEqual([stdout, status], [expected.stdout, 1]);
      // Node itself calls a few, as it reports the crash.
      const alone = await outcomeOf((project, env) => bare(project, { ...env, TSBUG: 'off' }), SPIES);
      const nameOf = (call: string) => call.split('\n')[0];
      const ofNode = alone.calls.map(nameOf);
      assert.ok(ofNode.includes('EventEmitter.prototype.emit'));
      // The debugger's hook has made `emit` a property of `process`.
      const others = calls.filter((call) => !['process.emit', ...ofNode].includes(nameOf(call)));
      assert.deepEqual(others, []);
    });

    it('any set of stubs and frozen objects leaves the session as it is', () => {
      const plans = fc.record({ seed: fc.nat(), share: fc.constantFrom(0.03, 0.2, 0.6) });
      const property = fc.asyncProperty(plans, async (plan) => {
        const { stdout, stderr } = await outcomeOf(run, plan);
        assert.equal(stdout, expected.stdout, stderr + stdout);
        assert.doesNotMatch(stderr, /\*\*\*/);
      });
      return fc.assert(property, { ...SEARCH, endOnFailure: true });
    });
  });
}

test('the first bare byebug() comes after the stubs that test suites use', async () => {
  const stubs = `
    const fail = () => { throw new Error('a stub was called'); };
    const stub = (owner, names) => names.split(' ').forEach((name) => (owner[name] = fail));
    module.exports = () => () => {
      stub(require('fs'), 'readFileSync writeSync existsSync openSync statSync realpathSync');
      stub(require('timers'), 'setTimeout setInterval setImmediate');
      stub(globalThis, 'setTimeout setInterval setImmediate clearTimeout queueMicrotask Date');
      stub(JSON, 'parse stringify');
      stub(console, 'log error warn');
      stub(process, 'exit cwd hrtime');
      stub(process.stdout, 'write');
      Object.freeze(Error);
      Object.prototype.toJSON = Array.prototype.map = Array.prototype.push = fail;
      globalThis.process = { env: {} };
    };`;
  const { stdout, stderr } = await outcomeOf(bare, {}, { 'saboteur.cjs': stubs });
  assert.equal(stderr, '');
  assertWhole(stdout);
});

test('a bare byebug() that the stubs keep from starting says so, and the program goes on', async () => {
  const stubs =
    "module.exports = () => () => { const { prototype } = require('events'); prototype.on = process.stderr.write = () => { throw Error('no'); }; Object.freeze(prototype); };";
  const { stderr } = await outcomeOf(bare, {}, { 'saboteur.cjs': stubs });
  assert.match(stderr, /^\*\*\* byebug\(\) cannot start the debugger: .*\n[^]*RangeError: too much/);
});
