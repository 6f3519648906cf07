import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { COMMANDS } from '../../src/commands/table';
import { parsePiece } from '../../src/repl/language/read-line';
import { onTerminal } from '../embed/support';
import { Project, ROOT } from '../support/project';
import { picture, PICTURE_PATH } from './picture';
import { reference, REFERENCE_PATH } from './reference';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const invoice = () =>
  new Project({ 'main.ts': read('fixtures/invoice/main.ts'), 'prices.ts': read('fixtures/invoice/prices.ts') });

test('the reference is what the tables give; npm run docs writes it', () => {
  assert.equal(readFileSync(REFERENCE_PATH, 'utf8'), reference());
});

test("the README's picture is what a session shows; npm run docs draws it", async () => {
  assert.equal(readFileSync(PICTURE_PATH, 'utf8'), await picture());
});

test("each command's example is read as that command", () => {
  for (const command of COMMANDS) assert.equal(parsePiece(command.example).command, command, command.example);
});

function guideSession(index: number) {
  const shown = [...read('docs/guide.md').matchAll(/^```console\n([^]*?)^```/gm)].map(([, block]) => block).join('');
  const sessions = shown.split(/^(?=\$ )/m);
  const [call, ...lines] = sessions[index].trimEnd().split('\n');
  return { call, lines, commands: lines.flatMap((line) => /^\(byebug.*?\) (.*)/.exec(line)?.[1] ?? []) };
}

test('the server in the guide is mended with no restart, as the guide shows', async () => {
  const { call, lines, commands } = guideSession(1);
  const text = read('fixtures/shop/server.ts');
  const project = new Project({
    'server.ts': text,
    'mended.txt': text.replace('sum + line.price', 'sum + line.price * line.quantity'),
    'editor.sh': 'cp mended.txt "$2"',
  }).link('@electric-sql/pglite');
  const env = { PORT: '0', VISUAL: 'sh editor.sh' };
  const { terminal, prompt, send } = onTerminal(project.linkCommand(), `node_modules/.bin/${call.slice(2)}`, { env });
  const port = /port (\d+)/.exec(await terminal.waitFor(/port \d+\n/))![1];
  const total = async () => (await fetch(`http://127.0.0.1:${port}/?id=7`)).text();
  const first = total();
  await prompt();
  for (const command of commands.slice(0, -1)) await send(command);
  terminal.type(`${commands.at(-1)}\r`);
  assert.deepEqual([await first, await total()], ['Total: 18\n', 'Total: 18\n']);
  await terminal.waitFor(`${commands.at(-1)}\n`);
  const screen = project.relative(await terminal.screen()).replace(port, '3000');
  terminal.type('\x03');
  await prompt();
  terminal.type('quit!\r');
  await terminal.exited;
  assert.equal(screen, lines.join('\n'));
});

test('the first session in the guide is what the debugger prints', async () => {
  const { call, lines, commands } = guideSession(0);
  const { stdout, stderr } = await invoice().debug(call.split(' ').slice(2), commands);
  assert.equal(stderr + stdout.replace(/ +$/gm, '').trimEnd(), lines.join('\n').replaceAll('/home/you/invoice/', ''));
});

test('.byebugrc.example runs without a word, also with every example in it turned on', async () => {
  const all = read('.byebugrc.example').replace(/^# ((?:set|catch|break|log|display|source) )/gm, '$1');
  const project = invoice().write('.byebugrc', all).write('my-breakpoints', '');
  const { stderr, replies } = await project.debug('main.ts', ['show listsize; info breakpoints', 'quit!']);
  assert.equal(stderr, '');
  assert.match(replies[0], /^listsize is 20\.\n.*\n1 .*cart\.ts:42.*\n2 .*server\.ts:18/);
});

test('the README lists every page, and every link in the docs leads somewhere', () => {
  const pages = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []));
  assert.deepEqual(
    pages.filter((page) => !read('README.md').includes(`(${page})`)),
    [],
  );
  for (const page of ['README.md', ...pages]) {
    const targets = [...read(page).matchAll(/\]\((?!\w+:)([^)#]+)/g)].map(([, target]) => target);
    assert.deepEqual(
      targets.filter((target) => !existsSync(join(ROOT, dirname(page), target))),
      [],
      page,
    );
  }
});

test('each source file that the architecture page names exists', () => {
  const named = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8').match(/(?<=`)[a-z]+\/[\w/-]+\.ts(?=`)/g)!;
  const isThere = (path: string) => ['src', 'src/commands', '.'].some((folder) => existsSync(join(ROOT, folder, path)));
  assert.deepEqual(
    named.filter((path) => !isThere(path)),
    [],
  );
});
