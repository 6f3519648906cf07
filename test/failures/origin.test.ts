import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const FILES = {
  'main.ts': `
    function parse(text: string) {
      const trimmed = text.trim();
      throw new SyntaxError('bad ' + trimmed);
    }
    function load(name: string) {
      try {
        parse(' ' + name);
      } catch (cause) {
        throw new Error('cannot load', { cause });
      }
    }
    try {
      load('config');
    } catch (problem) {
      debugger;
      console.log('handled');
    }`,
};

test('origin goes to the throw of the error of a catch block, and origin back returns', async () => {
  const commands = [
    'origin',
    'p name',
    'next',
    'origin $error.cause',
    'p trimmed',
    'origin back',
    'p problem.message',
    'next',
  ];
  const run = await new Project(FILES).debug(['--no-stop', 'main.ts'], commands);
  assert.deepEqual(run.stops, ['main.ts:15', 'main.ts:9', 'main.ts:3', 'main.ts:15', 'main.ts:16']);
  assert.match(run.replies[0], /^Origin of Error: cannot load\nCaused by: SyntaxError: bad config\n/);
  assert.deepEqual([run.replies[1], run.replies[4], run.replies[6]], ["'config'", "'config'", "'cannot load'"]);
  assert.match(run.stdout, /\(byebug:origin\) p name/);
  assert.equal(run.stderr, '*** next does not work at the origin of an error. "origin back" returns to the present.\n');
});

test('continue works from an origin, and what is no thrown error is refused', async () => {
  const run = await new Project(FILES).debug(
    ['--no-stop', 'main.ts'],
    ['origin back', 'origin 5', 'origin nothing', 'origin problem', 'c'],
  );
  assert.deepEqual(run.stderr.trimEnd().split('\n'), [
    '*** You are in the present already.',
    '*** 5 has no origin in your code: it was not seen thrown there, and has no stack that leads there.',
    '*** ReferenceError: nothing is not defined',
  ]);
  assert.match(run.replies[4], /^handled/);
});

test('an error that was never thrown leads to where it was made, with no locals', async () => {
  const code = 'function make(why) {\n  return new Error(why);\n}\nconst error = make("x");\ndebugger;';
  const run = await new Project({ 'main.js': code }).debug(['--no-stop', 'main.js'], ['origin error']);
  assert.match(run.replies[0], /were not kept\. The place is where the error was made\./);
  assert.deepEqual(run.stops, ['main.js:5', 'main.js:2']);
});

test('origin alone prints a variable of that name', async () => {
  const code = "try { null.x; } catch (error) {\n  const origin = 'https://a.test';\n  debugger;\n}";
  const run = await new Project({ 'main.js': code }).debug(
    ['--no-stop', 'main.js'],
    ['origin', 'origin [0]', 'origin error'],
  );
  assert.deepEqual(
    [run.replies.slice(0, 2), run.stops],
    [
      ["'https://a.test'", "'h'"],
      ['main.js:3', 'main.js:1'],
    ],
  );
});

test('$error is that of the stop again after an origin, and after one that is refused', async () => {
  const commands = [
    'catch Error',
    'c',
    'c',
    'origin $error.cause',
    'p $error.name',
    'origin back',
    'origin 5',
    'p $error.message',
  ];
  const { replies } = await new Project(FILES).debug('main.ts', commands);
  assert.deepEqual([replies[4], replies[7]], ["'SyntaxError'", "'cannot load'"]);
});
