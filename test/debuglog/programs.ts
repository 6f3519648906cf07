// What the tests of the debug log and of tracing share.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import connect from 'chrome-remote-interface';
import { Project, ROOT } from '../support/project';

export function projectWith(files: Record<string, string>) {
  return new Project(files).link('tsbug', 'tsx');
}

/** The lines after the header, without their stamps. */
export function logOf(project: Project, name = 'debug.log') {
  const [title, rule, ...lines] = readFileSync(project.path(name), 'utf8').trimEnd().split('\n');
  assert.match(title, /^DebugLog -- \d{4}-\d\d-\d\d \d\d:\d\d:\d\d [+-]\d{4}$/);
  assert.equal(rule, '-'.repeat(title.length));
  return lines.map((line) => line.replace(/^\[\d\d\.\d\] |^ {7}/, ''));
}

/** The code blocks of one language on a page of the docs. */
export function blocksOf(page: string, language: string) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  return text
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((rest) => rest.split('```')[0]);
}

export async function waitForStderr({ child, output, ended }: ReturnType<Project['start']>, expected: RegExp) {
  while (!expected.test(output.stderr)) {
    const more = await Promise.race([once(child.stderr, 'data'), ended.then(() => undefined)]);
    assert.ok(more, `It ended before ${expected}: ${output.stderr}`);
  }
  return expected.exec(output.stderr)[0];
}

/** Attaches to a started program as DevTools does. `next` gives each pause, and then undefined when the program ends. */
export async function attachTo(started: ReturnType<Project['start']>) {
  const client = await connect({ target: await waitForStderr(started, /ws:\/\/127\.0\.0\.1:\S+(?=\r?\n)/), local: true });
  const events = [];
  let wake = () => {};
  for (const name of ['Debugger.paused', 'NodeRuntime.waitingForDisconnect']) {
    client.on(name, (event) => {
      events.push(name === 'Debugger.paused' ? event : undefined);
      wake();
    });
  }
  await client.send('NodeRuntime.notifyWhenWaitingForDisconnect', { enabled: true });
  await client.send('Debugger.enable');
  await client.send('Debugger.setBlackboxPatterns', { patterns: ['^node:', '/node_modules/', '/dist/'] });
  await client.send('Debugger.setPauseOnExceptions', { state: 'none' });
  await client.send('Runtime.runIfWaitingForDebugger');
  async function next() {
    while (events.length === 0) await Promise.race([new Promise<void>((resolve) => (wake = resolve)), failed]);
    const pause = events.shift();
    if (!pause) await client.close();
    return pause && { ...pause, line: pause.callFrames[0].location.lineNumber + 1 };
  }
  const failed = started.ended.then(({ stderr }) => assert.fail(`It ended while attached: ${stderr}`));
  failed.catch(() => {});
  return { client, next };
}
