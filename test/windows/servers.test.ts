// `tsbug dap` and `tsbug mcp`, through the clients of their protocols.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import type { Reply } from '../../src/mcp/reply';
import { Editor } from '../dap/editor';
import { isAlive, Project, TSBUG } from '../support/project';
import { SHOP } from './projects';

test('an editor gets paths as it writes them, with the drive in lower case as in VS Code', async (t) => {
  const project = new Project(SHOP);
  const editor = new Editor(project, t);
  const [cwd, program, path] = ['', 'main.ts', 'Lib/Prices.ts'].map((name) =>
    project.path(name).replace(/^./, (drive) => drive.toLowerCase()),
  );
  await editor.begin({ cwd, program }, () =>
    editor.ask('setBreakpoints', { source: { path }, breakpoints: [{ line: 3, condition: 'price === 9' }] }),
  );
  assert.equal(await editor.stopped(), 'breakpoint Prices.ts:3');
  assert.deepEqual([editor.frames[0].source?.path, editor.frames[1].source?.path], [path, program]);
  assert.equal(await editor.value('taxed'), '18');
  assert.equal(await editor.finish(), 0);
  assert.equal(editor.output('stdout'), 'sum 90\n');
});

test('an assistant starts a program by a path with backslashes, and ends it', async (t) => {
  const project = new Project(SHOP);
  const client = new Client({ name: 'test', version: '1' });
  const env = Object.fromEntries(Object.entries(project.env()).filter(([, value]) => value !== undefined));
  const server = { command: process.execPath, args: [TSBUG, 'mcp'], cwd: project.folder, env };
  await client.connect(new StdioClientTransport(server));
  t.after(() => client.close());
  const call = async (name: string, args: Record<string, unknown>) =>
    (await client.callTool({ name, arguments: args })).structuredContent as Reply;
  const { stop, locals } = await call('start', { args: '--no-stop -e "break lib\\prices.ts:3" .\\main.ts', wait: 50 });
  assert.deepEqual([stop?.file, stop?.line, locals?.[1]], ['Lib\\Prices.ts', 3, { name: 'taxed', value: '2' }]);
  const pid = Number((await call('command', { command: 'p process.pid' })).result);
  assert.equal(isAlive(pid), true);
  await call('end', {});
  assert.equal(isAlive(pid), false);
});
