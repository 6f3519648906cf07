// The program behaves as it does without tsbug.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Project, ROOT, TSBUG } from '../support/project';

const THROUGH = ['--no-stop', '--quit', '--no-post-mortem', '--batch', '-e', ''];

const SELF_PORTRAIT = `
  const order = [];
  process.nextTick(() => order.push('tick'));
  Promise.resolve().then(() => order.push('promise'));
  function outer(unused, kept) { return () => kept; }
  process.on('exit', () => console.log(order));
  console.log(JSON.stringify({
    argv: process.argv, argv0: process.argv0, execArgv: process.execArgv, env: process.env, cwd: process.cwd(),
    globals: Reflect.ownKeys(globalThis).map(String), events: process.eventNames().map(String),
    source: String(outer), toString: String(Function.prototype.toString), stack: new Error('here').stack,
  }, null, 1));
`;

const PROGRAMS = {
  'portrait.cjs': `${SELF_PORTRAIT}; console.log(require.main === module, Object.keys(require.cache), module.children);`,
  'portrait.mjs': `${SELF_PORTRAIT}; console.log(import.meta.url, import.meta.main);`,
  'status.js': 'console.error("bye"); process.exitCode = 3;',
  'exit.js': 'process.on("exit", () => console.error("last")); process.exit(4);',
  'crash.js': 'function f(a) {\n  const g = () => 1;\n  throw new TypeError("no");\n}\nf();',
  'rejection.mjs': 'await null;\nPromise.reject(new Error("no"));',
  'handler.js': 'process.on("uncaughtException", (error) => {\n  throw error;\n});\nsetImmediate(() => null.x);',
  'unsettled.mjs': 'await new Promise(() => {});',
  'banner.js': 'console.error("Debugger attached.\\nWaiting for the debugger to disconnect...");',
  'stdin.js': 'process.stdin.pipe(process.stdout);',
  'fork.js':
    'if (process.send) console.log("child", process.execArgv); else require("child_process").fork(__filename);',
  'worker.js': `
    const { Worker, isMainThread } = require('worker_threads');
    if (isMainThread) new Worker(__filename).on('exit', (code) => console.log(code));
    else console.log('worker', process.execArgv);`,
};

for (const name of Object.keys(PROGRAMS)) {
  test(`${name} prints and exits as under plain node`, async () => {
    const project = new Project(PROGRAMS);
    const args = [name, '--help', '-e', 'a b', '', '--', '$HOME'];
    const input = 'for the program\n';
    const [plain, debugged] = await Promise.all([
      project.node(args, { input }),
      project.tsbug([...THROUGH, ...args], { input }),
    ]);
    // Under --inspect-brk, Node calls the entry module from another line of its own.
    const comparable = (outcome) =>
      JSON.parse(JSON.stringify(outcome).replace(/(cjs\/loader|module_job):\d+:\d+/g, '$1'));
    assert.deepEqual(comparable(debugged), comparable(plain));
  });
}

test('TypeScript runs as under tsx: paths, enums, JSX, entry checks and stack traces', async () => {
  const project = new Project({
    'tsconfig.json': JSON.stringify({
      compilerOptions: { paths: { '@lib/*': ['./lib/*'] }, jsx: 'react', jsxFactory: 'h' },
    }),
    'lib/color.ts': 'export enum Color { Red, Green }',
    'main.tsx': `
      import { Color } from '@lib/color';
      const h = (tag: string, props: object) => ({ tag, props });
      function where(unused: number) { const inner = () => 1; return new Error().stack!.split('\\n')[1]; }
      console.log(<b color={Color.Green} />, require.main === module, process.argv.slice(1), where(1), String(where));`,
  });
  const tsx = await project.node([`${ROOT}/node_modules/tsx/dist/cli.mjs`, 'main.tsx', 'x']);
  assert.match(tsx.stdout, /color: 1.*true/s);
  assert.deepEqual(await project.tsbug([...THROUGH, 'main.tsx', 'x']), tsx);
});

test('plain JavaScript loads no transpiler', async () => {
  const project = new Project({
    'main.js': 'console.log(Object.keys(require.extensions).includes(".tsx"), process.sourceMapsEnabled);',
  });
  assert.equal((await project.tsbug([...THROUGH, 'main.js'])).stdout, 'false false\n');
});

test('a signal that the program sends itself gives 128+N, and is named', async () => {
  const project = new Project({ 'main.js': 'process.kill(process.pid, "SIGTERM"); setInterval(() => {}, 1000);' });
  const { status, stderr } = await project.tsbug([...THROUGH, 'main.js']);
  assert.deepEqual({ status, stderr }, { status: 143, stderr: '*** The program was killed by SIGTERM.\n' });
});

const INTERLEAVED = 'for (let i = 0; i < 200; i++) (i % 2 ? console.error : console.log)(i);';
const COUNTED = Array.from({ length: 200 }, (_, i) => `${i}\n`).join('');

for (const redirection of ['> out 2>&1', '2>&1 | cat > out']) {
  test(`stdout and stderr stay in order with ${redirection}`, async () => {
    const project = new Project({ 'main.js': INTERLEAVED });
    await project.run('sh', ['-c', `{ node "$0" --no-stop --quit main.js; echo done; } ${redirection}`, TSBUG]);
    assert.equal(readFileSync(project.path('out'), 'utf8'), `${COUNTED}done\n`);
  });
}

test('on a terminal all three streams are terminals, in order, with no banner, also for children', async () => {
  const project = new Project({
    'main.js': `
      console.log([0, 1, 2].map((fd) => require('tty').isatty(fd)), process.stderr.isTTY, process.stderr.columns);
      require('child_process').execSync('test -t 2 && echo inherited >&2', { stdio: 'inherit' });
      ${INTERLEAVED}`,
  });
  const terminal = project.terminal(['--no-stop', '--quit', '--no-color', 'main.js'], { env: { NO_COLOR: '1' } });
  assert.equal((await terminal.exited).exitCode, 0);
  assert.equal(terminal.text, `[ true, true, true ] true 120\ninherited\n${COUNTED}`);
});

test('the inspector listens on loopback, and does not tell its URL', async () => {
  const project = new Project({
    'main.mjs': `
      // The module's own url() hides the debugger's port.
      const { url } = process.binding('inspector');
      const { host, hostname } = new URL(url());
      const answers = await Promise.all(['list', 'version'].map((page) => fetch(\`http://\${host}/json/\${page}\`).then((reply) => reply.text())));
      console.log(hostname, answers.join().includes(url().split('/').at(-1)));`,
  });
  assert.equal((await project.tsbug([...THROUGH, 'main.mjs'])).stdout, '127.0.0.1 false\n');
});

test('two debuggers run side by side', async () => {
  const project = new Project({ 'main.js': 'const who = process.argv[2];\nconsole.log(who);' });
  const sessions = ['a', 'b'].map((who) => project.session(['main.js', who]));
  await Promise.all(sessions.map((session) => session.prompt()));
  await Promise.all(sessions.map((session) => session.send('next')));
  assert.deepEqual(await Promise.all(sessions.map((session) => session.send('p who'))), ["'a'", "'b'"]);
  await Promise.all(sessions.map((session) => session.end()));
});
