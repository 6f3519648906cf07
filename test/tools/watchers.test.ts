// Watchers read keys and draw. On a real terminal, neither reaches the prompt, and each run stops again.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { onTerminal } from '../embed/support';
import { appProject, type Runner, runnerProject } from './runner-projects';

/** The command, the runner whose project it needs, and what shows that it waits for an edit. */
const WATCHERS: [string, Runner | undefined, RegExp][] = [
  ['tsx watch app.ts', undefined, /result 42/],
  ['nodemon --exec node app.ts', undefined, /waiting for changes/],
  ['node --watch app.ts', undefined, /Completed running/],
  ['vitest --testTimeout=0', 'vitest', /Waiting for file changes/],
  ['jest --watchAll --testTimeout=100000000', 'jest', /Watch Usage/],
  ['mocha --watch --parallel --timeout 0 --watch-files "*.ts"', 'mocha', /waiting for changes/],
  ['ava --watch --timeout=24h', 'ava', /Type `r`/],
  ['node --test --watch', 'node', /duration_ms/],
];

describe('a watcher', { concurrency: 2 }, () => {
  for (const [command, runner, isWaiting] of WATCHERS) {
    for (const isBare of [false, true]) {
      const file = runner ? 'a.test.ts' : 'app.ts';
      const line = isBare ? `npx ${command}`.replace('npx node ', 'node ') : `tsbug -e 'break ${file}:6' -- ${command}`;
      test(line, async () => {
        const project = runner ? runnerProject(runner, isBare) : appProject(isBare);
        const { terminal, prompt, send } = onTerminal(project, `set -m; ${line}`, { rows: 60 });
        const stopsWith = async (value: number) => {
          assert.match(await prompt(), /=> +6: +const result/);
          // Every one of these letters is a command of some watcher's.
          assert.equal(await send("p 'quart hop wf' && double(input)"), String(value * 2));
          terminal.type('next\rp res');
          await terminal.waitFor(/=> +7:[^]*p res/);
          assert.match(await terminal.screen(), /=> +7:.*\n( +\d+:.*\n)+\(byebug\) p res$/);
          assert.equal(await send('ult'), String(value * 2));
          terminal.type('continue\r');
        };
        await stopsWith(21);
        await terminal.waitFor(isWaiting);
        project.write(file, readFileSync(project.path(file), 'utf8').replace('= 21', '= 50').replace('42', '100'));
        await stopsWith(50);
        assert.doesNotMatch(terminal.text, /\*\*\*/);
        terminal.hangUp();
        await terminal.exited;
      });
    }
  }
});
