import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { COMMANDS } from '../../src/commands/table';
import { parsePiece } from '../../src/repl/language/read-line';
import { Project, ROOT } from '../support/project';
import { reference, REFERENCE_PATH } from './reference';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const invoice = () =>
  new Project({ 'main.ts': read('fixtures/invoice/main.ts'), 'prices.ts': read('fixtures/invoice/prices.ts') });

test('the reference is what the tables give; npm run docs writes it', () => {
  assert.equal(readFileSync(REFERENCE_PATH, 'utf8'), reference());
});

test("each command's example is read as that command", () => {
  for (const command of COMMANDS) assert.equal(parsePiece(command.example).command, command, command.example);
});

test('the session in the guide is what the debugger prints', async () => {
  const shown = [...read('docs/guide.md').matchAll(/^```console\n([^]*?)^```/gm)].map(([, block]) => block).join('');
  const [call, ...lines] = shown.trimEnd().split('\n');
  const commands = lines.flatMap((line) => /^\(byebug.*?\) (.*)/.exec(line)?.[1] ?? []);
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
