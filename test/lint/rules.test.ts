import assert from 'node:assert/strict';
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
  assert.deepEqual(await complaints('src/session/frame.ts', sent), [1, 2]);
});
