import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { ESLint } from 'eslint';
import { ROOT } from '../support/project';

const eslint = new ESLint({ cwd: ROOT });

async function complaints(filePath: string, body: string) {
  const [{ messages }] = await eslint.lintText(`export function use(list: string[]): unknown {\n${body}\n}\n`, {
    filePath,
  });
  return messages.flatMap(({ ruleId, line }) => (/^(tsbug|no-restricted)/.test(ruleId ?? 'tsbug') ? [line - 1] : []));
}

test("lint refuses the program's built-ins in each kind of code that runs there", async () => {
  const shared = 'JSON.parse;\nlist.join();\n[...list];\nreturn list[0] ?? undefined;';
  assert.deepEqual(await complaints('src/api/calls.ts', shared), [1, 2, 3]);
  const inRealm = 'queueMicrotask(use);\nprogramGlobal.JSON.parse("1");\nreturn JSON.stringify([...list]);';
  assert.deepEqual(await complaints('src/agent/agent.ts', inRealm), [1, 2]);
  const sent = '`${list[0]}.map(f)`;\n"JSON.stringify(a)";\nreturn `agent.print(${JSON.stringify(list)})`;';
  assert.deepEqual(await complaints('src/session/v8/frame.ts', sent), [1, 2]);
});

test('lint refuses an import past an index, against the layers, or in a cycle', async () => {
  const refusals = async (filePath: string, specifier: string) => {
    const [{ messages }] = await eslint.lintText(`export type * from '${specifier}';\n`, { filePath });
    return messages.map(({ messageId }) => messageId);
  };
  assert.deepEqual(await refusals('src/commands/p.ts', '../session'), []);
  assert.deepEqual(await refusals('src/commands/p.ts', '../session/v8/thread'), ['inside']);
  assert.deepEqual(await refusals('src/commands/p.ts', '../launch'), ['layer']);
  assert.deepEqual(await refusals('src/session/v8/thread.ts', './frame'), ['cycle']);
});

test('no folder but commands and entries has more than 20 files', () => {
  const counts = new Map<string, number>();
  for (const entry of readdirSync(`${ROOT}/src`, { recursive: true, withFileTypes: true }))
    if (entry.isFile()) counts.set(entry.parentPath, (counts.get(entry.parentPath) ?? 0) + 1);
  assert.deepEqual(
    [...counts].filter(([folder, count]) => count > 20 && !/(commands|entries)$/.test(folder)),
    [],
  );
});
