import assert from 'node:assert/strict';
import { test } from 'node:test';
import { version } from '../../package.json';
import { Project } from '../support/project';

const FILES = {
  'ok.js': 'const a = 1;\nconsole.log(a);\nprocess.exitCode = 5;',
  'syntax.js': 'const a = 1;\nconst = 2;',
  'syntax.mjs': 'export const a = 1;\nconst = 2;',
  'syntax.ts': 'const a: number = 1;\nconst = 2;',
  'missing-import.mjs': 'import "./nowhere.mjs";\nconsole.log(1);',
  'exits.mjs': 'import "./leave.mjs";\nconsole.log(1);',
  'leave.mjs': 'process.exit(7);',
  'folder/keep': '',
};

const FAILURES: [string[], number, RegExp][] = [
  [['nothing.ts'], 2, /^\*\*\* Cannot run nothing\.ts: no such file\.\n$/],
  [['folder'], 2, /^\*\*\* Cannot run folder: it is not a file\.\n$/],
  [[], 2, /^\*\*\* Name a file to debug/],
  [['--no-stp', 'ok.js'], 2, /^\*\*\* Unknown option --no-stp\. Did you mean "--no-stop"\?/],
  [['-e'], 2, /^\*\*\* -e needs a value/],
  [['--quit=1', 'ok.js'], 2, /^\*\*\* --quit takes no value/],
  [['node', 'ok.js'], 2, /^\*\*\* Cannot run node: no such file\. To debug a command, put -- before it/],
  [['--script', 'none', 'ok.js'], 2, /^\*\*\* Cannot read none: no such file/],
  [['--stdin', 'none', 'ok.js'], 2, /^\*\*\* Cannot read none: no such file/],
  [['--tsconfig', 'none', 'ok.js'], 2, /^\*\*\* Cannot read none: no such file/],
  [['--node', './no-node', 'ok.js'], 2, /^\*\*\* Cannot run \.\/no-node: no such command\.\n$/],
  [
    ['--node-arg=--no-such-flag', 'ok.js'],
    9,
    /bad option: --no-such-flag\n\*\*\* The program exited with status 9 before its first line/,
  ],
  [['syntax.js'], 1, /^\*\*\* syntax\.js:2: SyntaxError: Unexpected token '='\n$/],
  [['syntax.mjs'], 1, /^\*\*\* syntax\.mjs:2: SyntaxError: Unexpected token '='\n$/],
  [['syntax.ts'], 1, /^\*\*\* syntax\.ts:2:6: ERROR: Expected identifier but found "="\n$/],
  [['--no-post-mortem', 'syntax.js'], 1, /^\*\*\* syntax\.js:2: SyntaxError/],
  [['missing-import.mjs'], 1, /^\*\*\* Error.*Cannot find module 'nowhere\.mjs'.*\n$/],
  [['-r', './none.js', 'ok.js'], 1, /^\*\*\* Error: Cannot find module '\.\/none\.js'\n$/],
  [['exits.mjs'], 7, /^\*\*\* The program exited with status 7 before its first line\.\n$/],
];

for (const [args, status, message] of FAILURES) {
  test(`tsbug ${args.join(' ')} names the cause, and exits with ${status} while its input stays open`, async () => {
    const project = new Project(FILES);
    const outcome = project.transcript(await project.session(args).ended);
    assert.match(outcome.stderr, message);
    assert.doesNotMatch(outcome.stderr, /^\s+at /m);
    assert.deepEqual([outcome.stdout, outcome.status], ['', status]);
  });
}

test('--version and --help print and exit', async () => {
  const project = new Project();
  assert.equal((await project.tsbug(['-v'])).stdout, `tsbug ${version}\n`);
  assert.match((await project.tsbug(['--help'])).stdout, /-e, --ex COMMAND/);
});

test("the exit status is the program's at the end of input and from the control prompt, and 0 after quitting it", async () => {
  const project = new Project(FILES);
  const runs = await Promise.all(
    [[], ['continue', 'step', 'p 1', 'quit', 'y'], ['quit', 'n', 'quit!']].map((commands) =>
      project.debug('ok.js', commands),
    ),
  );
  assert.deepEqual(
    runs.map(({ status }) => status),
    [5, 5, 0],
  );
  assert.match(runs[1].stdout, /1\nThe program exited with status 5\.\n\(byebug:ctrl\) step/);
  assert.match(runs[1].stderr, /^\*\*\* step needs a live program, and it has ended.*\n\*\*\* p needs a live program/);
});

test('-e and --script run in order, before the program loads where they can, and leave stdin to it', async () => {
  const project = new Project({
    'main.mjs': 'import "./early.mjs";\nprocess.stdin.pipe(process.stdout);',
    'early.mjs': 'const x = 6;\nconsole.log(x);',
    commands: 'P x * 7',
  });
  const args = [
    '-e',
    'set noautolist; break early.mjs:2',
    '--script',
    'commands',
    '-e',
    'continue!',
    '--quit',
    'main.mjs',
  ];
  const { stdout } = project.transcript(await project.tsbug(args, { input: 'piped\n' }));
  assert.equal(
    stdout,
    'autolist is off.\nCreated breakpoint 1 at early.mjs:2\nStopped by breakpoint 1 at early.mjs:2\nAt early.mjs:2\n42\n6\npiped\n',
  );
});

test('--batch never prompts, and adds no word at the end', async () => {
  const project = new Project(FILES);
  const given = await project.tsbug(['--batch', '-e', 'set noautolist; continue', 'ok.js']);
  const piped = await project.tsbug(['--batch', 'ok.js'], { input: 'set noautolist; next\ncontinue\n' });
  assert.deepEqual([project.relative(given.stdout), given.status], ['autolist is off.\nAt ok.js:1\n1\n', 5]);
  assert.match(project.relative(piped.stdout), /\nautolist is off.\nAt ok.js:2\n1\n$/);
});

test('--stdin is opened again at each restart, which takes new arguments', async () => {
  const project = new Project({
    'main.js': 'console.log(require("fs").readFileSync(0, "utf8"), process.argv.slice(2));',
    data: 'text',
  });
  const { replies } = await project.debug(
    ['--stdin', 'data', 'main.js', 'a'],
    ['continue', 'restart', 'continue', `restart "b c" '$HOME'`, 'continue'],
  );
  assert.deepEqual(
    [0, 2, 4].map((index) => replies[index].split('\n')[0]),
    ["text [ 'a' ]", "text [ 'a' ]", "text [ 'b c', '$HOME' ]"],
  );
});

test('--require, --node, --node-arg and --tsconfig say how the program starts', async () => {
  const project = new Project({
    'other.json': JSON.stringify({ compilerOptions: { paths: { lib: ['./lib.ts'] } } }),
    'lib.ts': 'export default 3;',
    'setup.js': 'globalThis.ready = true;',
    'main.ts': 'import n from "lib";\nconsole.log(n, ready, typeof gc);',
  });
  const args = [
    '--no-stop',
    '--quit',
    '-r',
    './setup.js',
    '--node',
    'node',
    '--node-arg',
    '--expose-gc',
    '--tsconfig',
    'other.json',
    'main.ts',
  ];
  assert.equal((await project.tsbug(args)).stdout, '3 true function\n');
});

test('colour follows the terminal, --no-color, NO_COLOR and FORCE_COLOR', async () => {
  const project = new Project(FILES);
  const isColored = (text: string) => /\[[\d;]+mconst/.test(text);
  const onTerminal = async (args: string[], env = {}) => {
    const terminal = project.terminal([...args, '-e', 'quit!', 'ok.js'], { env });
    await terminal.exited;
    return isColored(terminal.raw);
  };
  const piped = async (env = {}) => isColored((await project.debug('ok.js', ['quit!'], env)).stdout);
  const seen = await Promise.all([
    onTerminal([]),
    onTerminal(['--no-color']),
    onTerminal([], { NO_COLOR: '1' }),
    piped(),
    piped({ FORCE_COLOR: '1' }),
  ]);
  assert.deepEqual(seen, [true, false, false, false, true]);
});
