// However the program or the debugger ends, nothing is left behind.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isAlive, Project, TSBUG } from '../support/project';
import { startTerminal } from '../support/terminal';

const WITH_CHILDREN = `
  const { spawn } = require('child_process');
  const children = [false, true].map((detached) => spawn('sleep', ['600'], { detached, stdio: 'ignore' }).pid);
  if (process.stdin.isTTY) process.stdin.setRawMode(true), process.stdout.write('\\x1b[?25l');
  console.log('pids', process.pid, children.join(' '), 'end');
  debugger;
  process.exit(children.forEach((pid) => process.kill(pid, 'SIGKILL')));`;

function pidsIn(text: string) {
  return /pids (.*) end/.exec(text)![1].split(' ').map(Number);
}

for (const ending of ['quit', 'Ctrl-D', 'SIGTERM', 'SIGHUP']) {
  test(`after ${ending} no process is left, and the terminal is as before`, async () => {
    const project = new Project({ 'main.js': WITH_CHILDREN });
    const script = 'stty -g; node "$0" --no-stop main.js; echo "status $?"; stty -g';
    const terminal = startTerminal('sh', ['-c', script, TSBUG], { cwd: project.folder, env: project.env(), cols: 200 });
    const pids = pidsIn(await terminal.waitFor('(byebug) '));
    terminal.type("p 'parent ' + process.ppid\r");
    const debuggerPid = Number(/parent (\d+)/.exec(await terminal.waitFor(/parent \d+'\n.*\(byebug\) /s))![1]);
    if (ending.startsWith('SIG')) process.kill(debuggerPid, ending);
    else terminal.type(ending === 'quit' ? 'quit\ry\r' : '\x04');
    await terminal.exited;
    const lines = terminal.text.trim().split('\n');
    assert.equal(lines.at(-1), lines[0]);
    assert.match(terminal.text, new RegExp(`status ${{ SIGTERM: 143, SIGHUP: 129 }[ending] ?? 0}\n`));
    assert.deepEqual(pids.filter(isAlive), []);
    // A program that ends by itself leaves the cursor as it would without tsbug.
    if (ending !== 'Ctrl-D') assert.ok(terminal.raw.lastIndexOf('\x1b[?25h') > terminal.raw.lastIndexOf('\x1b[?25l'));
  });
}

test('after SIGKILL the paused program and its children end too', async () => {
  const project = new Project({
    'main.js': `
      const child = require('child_process').spawn('sleep', ['600'], { stdio: 'inherit' });
      console.log('pids', process.pid, child.pid, 'end');
      debugger;
      for (;;);`,
  });
  const session = project.session(['--no-stop', 'main.js']);
  assert.ok(pidsIn(await session.prompt()).every(isAlive));
  session.child.kill('SIGKILL');
  // Both hold the debugger's stdout, so that closes only once they have ended.
  assert.equal((await session.ended).signal, 'SIGKILL');
});

for (const [when, command] of [
  ['a step', 'next'],
  ['an evaluation', 'p block()'],
  ['a prompt', ''],
]) {
  test(`a program that is killed during ${when} gives one message, and then the control prompt`, async () => {
    const project = new Project({
      'main.js': `
        function block() { console.log('blocked'); for (;;); }
        console.log('pids', process.pid, 'end');
        debugger;
        block();`,
    });
    const session = project.session(['--no-stop', 'main.js']);
    const [pid] = pidsIn(await session.prompt());
    await session.send('next');
    if (command) {
      session.child.stdin.write(`${command}\n`);
      await session.waitFor(/blocked\n/);
    }
    process.kill(pid, 'SIGKILL');
    await session.waitFor(/\(byebug:ctrl\) $/);
    const { stderr, status } = await session.end();
    assert.deepEqual({ stderr, status }, { stderr: '*** The program was killed by SIGKILL.\n', status: 137 });
  });
}

test('kill sends a signal, and waits for the end if that is fatal', async () => {
  const project = new Project({
    'main.js': 'process.on("SIGUSR2", () => process.exit(12));\ndebugger;\nsetInterval(() => {}, 1000);',
  });
  const commands = ['kill NOPE', 'kill', 'y', 'restart', 'kill term', 'restart', 'kill USR2', 'continue'];
  const { stderr, status } = await project.debug(['--no-stop', 'main.js'], commands);
  assert.equal(
    stderr,
    '*** There is no signal "NOPE".\n*** The program was killed by SIGKILL.\n*** The program was killed by SIGTERM.\n',
  );
  assert.equal(status, 12);
});

test('a program that has replaced process.emit still ends', async () => {
  const project = new Project({ 'main.js': 'process.emit = () => false;\nprocess.exitCode = 3;' });
  assert.equal((await project.debug(['--no-stop', '--quit', 'main.js'], [])).status, 3);
});

test('a closed stdout ends the debugger and the program quietly', async () => {
  const project = new Project({ 'main.js': 'for (;;) {\n  let a = 1;\n}' });
  const { stdout, stderr } = await project.run('sh', [
    '-c',
    'yes step 2>/dev/null | node "$0" main.js | head -1',
    TSBUG,
  ]);
  assert.deepEqual([project.relative(stdout), stderr], ['[1, 3] in main.js\n', '']);
});
