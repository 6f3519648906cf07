import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { SLEEP } from './support';

const PROGRAM = `${SLEEP}
function twice(n) {
  const result = n * 2;
  return result;
}
await 0;
debugger;
console.log(twice(Math.abs(4)));
`;

test('await, debug, step into, reload and redo work with --json, also in a file with a BOM and CRLF', async () => {
  const saved = (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const project = new Project({ 'a.mjs': saved(PROGRAM), 'new.txt': saved(PROGRAM.replace('n * 2', 'n * 20')) });
  const commands = [
    ...['await sleep(1, 7)', 'debug twice(1)', 'continue', 'next', 'step into twice'],
    ...["require('node:fs').copyFileSync('new.txt', 'a.mjs')", 'reload', 'next', 'redo', 'continue'],
  ];
  const { stdout } = await project.tsbug(['--json', '--no-stop', 'a.mjs'], { input: `${commands.join('\n')}\n` });
  const events = project
    .relative(stdout)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const ofType = (wanted: string) => events.filter(({ type }) => type === wanted);
  const resultOf = (wanted: string) => ofType('result').find(({ command }) => command === wanted);
  assert.deepEqual(ofType('error'), []);
  assert.equal(resultOf('await sleep(1, 7)').text, '7');
  assert.deepEqual(resultOf('reload').data, [{ file: 'a.mjs', functions: ['twice'], isReloaded: true }]);
  assert.deepEqual(
    ofType('stop').map(({ line }) => line),
    [7, 3, 7, 8, 3, 3, 4, 3],
  );
  assert.equal(ofType('stop')[2].text, 'twice(1) = 2');
  assert.equal(ofType('output')[0].text, '80\n');
});
