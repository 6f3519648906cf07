// A `./.byebugrc` that came with a clone.
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { test, type TestContext } from 'node:test';
import { conversation } from '../embed/support';
import { Project } from '../support/project';

const FILES = {
  'service.js': "console.log('ready');\nsetInterval(() => {\n  globalThis.ticks = 1;\n}, 5);",
  '.byebugrc': 'set listsize 3\nsource more\nbreak service.js:3\n',
  more: "DISPLAY 'ran' + 'code'\n",
};

async function serviceIn(project: Project, context: TestContext) {
  const service = project.start(process.execPath, ['--inspect=127.0.0.1:0', 'service.js']);
  context.after(() => service.child.kill('SIGKILL'));
  await service.waitFor(/ready/);
  return `pid:${service.child.pid}`;
}

for (const answer of ['y', 'n']) {
  test(`attach asks once about the lines that run code, and keeps "${answer}" until they change`, async (context) => {
    const project = new Project(FILES);
    async function attach(isAsked: boolean) {
      const terminal = project.terminal(['--no-color', 'attach', await serviceIn(project, context)]);
      const talk = conversation(project, terminal);
      if (isAsked) {
        const question = project.relative(await terminal.waitFor('Run them? (y/n)'));
        assert.match(question, /write files:\n {2}more:1: DISPLAY 'ran' \+ 'code'\nRun/);
        terminal.type(`${answer}\r`);
      }
      const opening = await talk.prompt();
      assert.equal(opening.includes('rancode'), answer === 'y', opening);
      assert.equal(await talk.send('show listsize'), 'listsize is 3.');
      assert.equal(await talk.finish('detach'), 0);
    }
    await attach(true);
    await attach(false);
    project.write('.byebugrc', 'set listsize 3\nsource more\n');
    await attach(true);
  });
}

test('with no terminal they run, with a notice, and those of ~/.byebugrc with none', async (context) => {
  const project = new Project(FILES);
  const { stdout, stderr } = await project.debug(['attach', await serviceIn(project, context)], ['detach']);
  assert.match(stdout, /rancode/);
  assert.match(stderr, /^\*\*\* Running \.byebugrc, which has commands that run code.*\n$/);
  const own = await project.debug(['attach', await serviceIn(project, context)], ['detach'], { HOME: project.folder });
  assert.deepEqual([own.stdout.includes('rancode'), own.stderr], [true, '']);
});

test('no start-up file writes over a file that tsbug did not write', async () => {
  const precious = 'export EDITOR=vi\nalias ll="ls -l"\n';
  const project = new Project({
    precious,
    'main.js': 'debugger;\ndebugger;\n',
    '.byebugrc': `
      save precious
      set savefile link
      source more
      break main.js:2
      on 1 save precious
      set histsize 1
      set histfile link
      save own
      save own`,
    more: 'save link',
  });
  symlinkSync('precious', project.path('link'));
  const talk = conversation(project, project.terminal(['--no-color', 'main.js']));
  await talk.prompt();
  for (const command of ['continue', 'p 1', 'p 2', 'save']) await talk.send(command);
  assert.equal(readFileSync(project.path('precious'), 'utf8'), precious);
  assert.equal(talk.terminal.text.match(/was not written by tsbug/g)?.length, 4);
  assert.match(talk.terminal.text, /The history is not saved, as tsbug did not write \S*link/);
  assert.match(readFileSync(project.path('own'), 'utf8'), /^break /);
  assert.match(await talk.send('save precious'), /^Saved/);
  await talk.finish('q!');
});

test('a history that tsbug has begun stays its own, whatever was typed', async () => {
  const project = new Project({ 'main.js': 'debugger;', '.byebugrc': 'set histfile kept' });
  for (const typed of ['1 + 1', '2 + 2']) {
    const talk = conversation(project, project.terminal(['--no-color', 'main.js']));
    await talk.prompt();
    await talk.send(typed);
    talk.terminal.kill();
    await talk.terminal.exited;
  }
  assert.equal(readFileSync(project.path('kept'), 'utf8'), '1 + 1\n2 + 2\n');
});
