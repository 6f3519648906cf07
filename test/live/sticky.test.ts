import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PROMPT } from '../embed/support';
import { Project } from '../support/project';

const FILES = {
  'a.ts': `
    function triangle(n: number): number {
      let tri = 0;
      for (let i = 1; i <= n; i++) {
        tri += i;
        console.log('so far', tri);
      }
      return tri;
    }
    triangle(3);`,
  '.byebugrc': 'set sticky\nset basename\nbreak a.ts:4\ndisplay tri * 100',
};

test('set sticky keeps one panel above the prompt, and leaves only the transcript behind', async () => {
  const terminal = new Project(FILES).terminal(['--no-stop', 'a.ts'], { cols: 70, rows: 30 });
  const send = async (command: string) => {
    terminal.type(`${command}\r`);
    await terminal.waitFor(`${command}\n`);
    await terminal.waitFor(PROMPT);
    return terminal.screen();
  };
  await terminal.waitFor(PROMPT);
  await send('continue');
  const screen = await send('next');
  assert.equal(screen.match(/function triangle/g)?.length, 1, screen);
  assert.match(
    screen,
    /^\(byebug\) continue\nso far 1\nStopped by breakpoint 1 at a.ts:4\nAt a.ts:4\n\(byebug\) next\nAt a.ts:5\n── a.ts:5 ─+\n/m,
  );
  assert.match(screen, /^ +1: function triangle\(n: number\): number \{ +n = 3$/m);
  assert.match(screen, /^ +3: +for .* \{ +i = 2\n +4: +tri \+= i;\n=> 5: +console.log\('so far', tri\); +tri = 3$/m);
  assert.match(
    screen,
    /── changed ─+\ntri: 1 → 3\n── displays ─+\n1: tri \* 100 = 300\n── stack ─+\n--> #0 +triangle at a.ts:5\n.*top level.*\n\(byebug\)$/,
  );
  assert.match(await send('tri = 50'), /^50\n[^]*tri = 50\n[^]*= 5000\n/m);
  assert.match(await send('up'), /── a.ts:9 ─+\n[^]*=> 9: triangle/);

  terminal.resize(50, 40);
  await terminal.waitFor(/── a.ts:9 ─{39}\n[^]*\(byebug\) /);
  const small = await terminal.screen();
  assert.equal(small.match(/── a.ts:9/g)?.length, 1);
  assert.match(small, /\(byebug\) up\n--> #1 .*\n── a.ts:9 ─+\n(.{0,49}\n){9,}\(byebug\)$/);

  terminal.type('quit!\r');
  await terminal.exited;
  assert.doesNotMatch(await terminal.screen(), /──/);
  // No other screen and no scrolling region, which a debugger that is killed would leave behind.
  // eslint-disable-next-line no-control-regex
  assert.doesNotMatch(terminal.raw, /\x1b\[(\?1049h|\?25l|\d*;\d*r)/);
});

test('with no terminal, each stop prints the panel, and --json gives the locals', async () => {
  const project = new Project(FILES);
  const { replies } = await project.debug(['--no-stop', 'a.ts'], ['next']);
  assert.match(replies[0], /^── a.ts:5 ─+\n[^]*tri = 1\n[^]*── changed ─+\ntri: 0 → 1\n/);
  const { stdout } = await project.tsbug(['--json', '--no-stop', 'a.ts'], { input: 'next\n' });
  const stops = stdout.split('\n').filter((line) => line.startsWith('{"type":"stop"'));
  assert.deepEqual(JSON.parse(stops[1]).locals, [
    { name: 'n', value: '3' },
    { name: 'tri', value: '1', was: '0' },
    { name: 'i', value: '1' },
  ]);
});

test('a display runs once for each stop, and again after a command', async () => {
  const rc = 'set sticky\nbreak a.ts:4\ndisplay (globalThis.runs = (globalThis.runs ?? 0) + 1)';
  const terminal = new Project({ ...FILES, '.byebugrc': rc }).terminal(['--no-stop', 'a.ts'], { cols: 90, rows: 30 });
  await terminal.waitFor(PROMPT);
  const runs = [(await terminal.screen()).match(/\+ 1\) = (\d+)/)?.[1]];
  for (const command of ['next', 'tri']) {
    terminal.type(`${command}\r`);
    await terminal.waitFor(`${command}\n`);
    await terminal.waitFor(PROMPT);
    runs.push((await terminal.screen()).match(/\+ 1\) = (\d+)/)?.[1]);
  }
  assert.deepEqual(runs, ['1', '2', '3']);
});
