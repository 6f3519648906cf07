import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { debugShop, shop } from '../metadata/shop';
import { Project } from '../support/project';
import { ToolProject, TOOLS } from './support';

/** Outside the tools' folder, where TypeScript would be found. */
function withSwc(files: Record<string, string>) {
  const project = new Project(files).link('reflect-metadata');
  symlinkSync(join(TOOLS, 'node_modules/@swc'), project.path('node_modules/@swc'));
  return project;
}

describe('emitDecoratorMetadata', { concurrency: 2 }, () => {
  for (const format of ['commonjs', 'module'] as const) {
    it(`works with the newest TypeScript and type ${format}`, () => debugShop(new ToolProject(shop(format))));

    // SWC sees one file at a time, so in its build an imported enum is itself, and an alias an Object.
    it(`works with SWC and type ${format}`, () =>
      debugShop(withSwc(shop(format, 'type ')), 'Stock,Object,an enum,Object'));
  }

  it('follows a .swcrc', async () => {
    const project = withSwc({
      ...shop('commonjs'),
      '.swcrc': '{ "env": { "targets": "node 20" }, "jsc": { "transform": { "useDefineForClassFields": true } } }',
      'src/main.ts': 'class Item { name?: string }\nconsole.log(new Item());\n',
    });
    const { stdout, stderr } = await project.tsbug(['--batch', '--no-stop', 'src/main.ts']);
    assert.deepEqual([stdout, stderr], ['Item { name: undefined }\n', '']);
  });
});
