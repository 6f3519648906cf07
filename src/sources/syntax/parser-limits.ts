// V8 takes any number of operands in a row. The native parser recurses, and would take the process down with it.
import { resolverFlags } from '../../support/bundles';

const MOST_OPERATORS = 20_000;
const MOST_DEPTH = 2000;

// eslint-disable-next-line tsbug/plain-sent-code -- it runs in a process of its own
const TRIAL = `
  const [from, options] = process.argv.slice(1);
  const text = require('node:fs').readFileSync(0, 'utf8');
  require('node:module').createRequire(from)('oxc-parser').parseSync('source', text, JSON.parse(options));`;

/** It counts characters, those in strings and comments too, so most texts that it suspects are harmless. */
export function mayOverflowParser(text: string): boolean {
  if (text.length <= MOST_DEPTH) return false;
  let [operators, depth] = [0, 0];
  for (const [sign] of text.matchAll(/[-+*|&^()[\]{}]|\?\?/g)) {
    if ('([{'.includes(sign)) depth++;
    else if (')]}'.includes(sign)) depth = Math.max(0, depth - 1);
    else operators++;
    if (operators > MOST_OPERATORS || depth > MOST_DEPTH) return true;
  }
  return false;
}

/** Finds out in a process of its own. */
export function crashesParser(text: string, options: object): boolean {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const args = [...resolverFlags(), '-e', TRIAL, __filename, JSON.stringify(options)];
  const { signal } = spawnSync(process.execPath, args, { input: text, env: {}, stdio: ['pipe', 'ignore', 'ignore'] });
  return signal !== null;
}
