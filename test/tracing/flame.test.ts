import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { flameGraph } from '../../src/tracing/flame/svg';
import { projectWith } from '../debuglog/programs';

const MARKUP = '</text><script>alert("&")</script>]]>\u0001';
const PROGRAM = `
  import 'tsbug/tracing';
  interface Unused {
    line: number;
  }
  class Oven {
    bake(): void {
      for (const end = process.cpuUsage().user + 80_000; process.cpuUsage().user < end; );
    }
  }
  const name: string = ${JSON.stringify(MARKUP)};
  const odd = new Function('f', 'return { ' + JSON.stringify(name) + '() { f(); } }')(() => new Oven().bake());
  odd[name]();
`;

const unescaped = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

for (const [how, file, ending, status] of [
  ['at the end', 'app.ts', '', 0],
  ['on process.exit()', 'app.mts', 'process.exit(3);', 3],
  ['after a crash', 'app.ts', `throw new Error('crash');`, 1],
]) {
  test(`the graph is written ${how}, with the source's names and lines, and markup as text`, async () => {
    const project = projectWith({ [file]: PROGRAM + ending });
    const env = { TRACE: 'flame', TMPDIR: project.home };
    const outcome = await project.node(['--import', 'tsx', file], { env });
    assert.equal(outcome.status, status);
    const url = /^Flame graph dumped to (file:\/\/\/.*\.svg)$/m.exec(outcome.stderr)[1];
    const svg = readFileSync(new URL(url), 'utf8');
    const labels = [...svg.matchAll(/data-label="([^"]*)"/g)].map(([, label]) => unescaped(label));
    assert.ok(labels.includes(`Oven#bake ${file}:6`), labels.join('\n'));
    assert.ok(labels.includes(MARKUP.replace('\u0001', '\\x01')), labels.join('\n'));
    assert.equal(svg.split('<script').length, 2);
    assert.doesNotMatch(svg.split('<script')[1], /__name/);
    assert.deepEqual(svg.match(/https?:[^"]*/g), ['http://www.w3.org/2000/svg']);
    const { nodes, samples } = JSON.parse(readFileSync(new URL('flame.cpuprofile', url), 'utf8'));
    assert.equal(nodes.find(({ callFrame }) => callFrame.functionName === 'Oven#bake').callFrame.lineNumber, 5);
    assert.ok(samples.length > 0);
  });
}

test("the graph's script zooms on a click, zooms out on Escape and describes what is pointed at", () => {
  const call = (name, microseconds, ...callees) => {
    return { name, place: '', owner: 'user', microseconds, callees: new Map(callees.map((each) => [each.name, each])) };
  };
  const svg = flameGraph(call('all', 4000, call('big', 3000), call('small', 1000, call('leaf', 500))), 'app');
  const shape = (attributes = {}, parts = {}) => ({
    attributes,
    on: {},
    getAttribute: (name) => attributes[name],
    setAttribute: (name, value) => (attributes[name] = value),
    querySelector: (selector) => (parts[selector] ??= shape()),
    addEventListener(type, listener) {
      this.on[type] = listener;
    },
  });
  const groups = [...svg.matchAll(/data-span="(.*?)" data-label="(.*?)"><title>(.*?)</g)].map(
    ([, span, label, title]) => shape({ 'data-span': span, 'data-label': label }, { title: { textContent: title } }),
  );
  const document = { ...shape(), querySelectorAll: () => groups };
  const script = /<script>([^]*)<\/script>/.exec(svg)[1].replaceAll('&lt;', '<').replaceAll('&gt;', '>');
  // tsx, which compiled it for this test, adds calls of `__name`.
  runInNewContext(script.replaceAll('&amp;', '&'), { document, __name: (named) => named });
  const widths = () =>
    groups.map((group) => group.attributes.display !== 'none' && group.querySelector('rect').attributes.width);
  groups[2].on.click();
  assert.deepEqual(widths(), ['1180', false, '1180', '590']);
  document.on.keydown({ key: 'Escape' });
  assert.deepEqual(widths(), ['1180', '885', '295', '147.5']);
  groups[3].on.mouseover();
  assert.equal(document.querySelector('#details').textContent, 'leaf (0.5 ms, 12.5%)');
});
