// The names and maps that real compilers and loaders write.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ToolProject } from './support';

const serving = (plugin: string, rendering: string) => `
  import { createServer } from 'vite';
  ${plugin}
  const server = { middlewareMode: true, ws: false };
  const vite = await createServer({ configFile: false, logLevel: 'error', plugins: [plugin()], server });
  ${rendering}
  await vite.close();`;

const run = (project: ToolProject, commands: string, ...command: string[]) =>
  project.debug(['--batch', '-e', commands, '--', ...command], []);

describe('a breakpoint stops', { concurrency: 2 }, () => {
  it('in the script of a Svelte component', async () => {
    const project = new ToolProject({
      'App.svelte': `
        <p>{text}</p>
        <script lang="ts">
          let { name }: { name: string } = $props();
          const text = 'hi ' + name;
          String(text);
        </script>`,
      'run.mjs': serving(
        "import { svelte as plugin } from '@sveltejs/vite-plugin-svelte';",
        `const [{ default: App }, { render }] = [await vite.ssrLoadModule('/App.svelte'), await vite.ssrLoadModule('svelte/server')];
         render(App, { props: { name: 'x' } }).body;`,
      ),
    });
    const { stops, stdout, stderr } = await run(project, 'break App.svelte:4; next; p text', 'node', 'run.mjs');
    assert.deepEqual([stops, stderr, stdout.endsWith("'hi x'\n")], [['App.svelte:4', 'App.svelte:5'], '', true]);
  });

  it('in the script of a Vue component', async () => {
    const project = new ToolProject({
      'App.vue': `
        <template><p>{{ text }}</p></template>
        <script setup lang="ts">
        const props = defineProps<{ name: string }>();
        const text: string = 'hi ' + props.name;
        String(text);
        </script>`,
      'run.mjs': serving(
        "import plugin from '@vitejs/plugin-vue'; import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer';",
        "await renderToString(createSSRApp((await vite.ssrLoadModule('/App.vue')).default, { name: 'x' }));",
      ),
    });
    const { stops, stdout, stderr } = await run(project, 'break App.vue:4; next; p text', 'node', 'run.mjs');
    assert.deepEqual([stops, stderr, stdout.endsWith("'hi x'\n")], [['App.vue:4', 'App.vue:5'], '', true]);
  });

  for (const devtool of ['source-map', 'eval-source-map', 'eval-cheap-module-source-map']) {
    it(`in a scoped package that webpack has built with ${devtool}`, async () => {
      const project = new ToolProject({
        'package.json': '{ "name": "@acme/shop" }',
        'src/rate.js': 'export const rate = 3;\n',
        'src/index.js': "import { rate } from './rate.js';\nconst a = 1;\nconsole.log(a + rate);\n",
      });
      await project.run('webpack', ['--mode', 'development', '--target', 'node', '--devtool', devtool]);
      const { stops, stdout, stderr } = await run(project, 'break src/index.js:3; p [a, rate]', 'node', 'dist/main.js');
      assert.deepEqual([stops, stderr, stdout.endsWith('[ 1, 3 ]\n4\n')], [['src/index.js:3'], '', true]);
    });
  }

  it('under a loader that makes no map, and names that as the cause of the other text', async () => {
    const project = new ToolProject({ 'a.ts': 'const r: number = 1;\nconsole.log(r);\n' });
    const { stops, stderr } = await run(project, 'break a.ts:2', 'jiti', 'a.ts');
    assert.deepEqual(stops, ['a.ts:2']);
    assert.match(stderr, /^\*\*\* a\.ts is shown as it runs.* gave no source map.*\n$/);
  });
});
