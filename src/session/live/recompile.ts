import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import type { Compiled } from '../../agent';
import { bundlePath } from '../../support/bundles';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';

const PATIENCE = 60_000;
// With these, Node would not just run the file that it is given.
const OTHER_WORK = /^(--(inspect|debug|watch|test|eval|print|input-type|run|(cpu|heap)-prof|prof)|-[epi]+$)/;

/** What the program's own loaders make of a script's file now. Whatever they are, a process with the same flags has them. */
export async function recompile(thread: Thread, { url, isModule }: Script): Promise<Compiled> {
  const { node, flags, cwd, env } = await thread.agent.call('edits.launch');
  const isValueOfOther = (index: number): boolean =>
    !flags[index]?.startsWith('-') && OTHER_WORK.test(flags[index - 1] ?? '');
  const kept = flags.filter((flag, index) => !OTHER_WORK.test(flag) && !isValueOfOther(index));
  const child = spawn(node, [...kept, bundlePath('recompile'), url, isModule ? 'module' : 'commonjs'], {
    cwd,
    env: { ...env, TSBUG: 'off', NODE_V8_COVERAGE: '' },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    timeout: PATIENCE,
  });
  const streams = [child.stdio[3], child.stderr] as Readable[];
  const [[json = '', stderr = '']] = await Promise.all([Promise.all(streams.map(textOf)), once(child, 'exit')]);
  if (json !== '') return JSON.parse(json) as Compiled;
  return { error: /^\w*Error\b.*/m.exec(stderr)?.[0] ?? 'the process that was to compile it has failed' };
}
