import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type * as CliHighlight from 'cli-highlight';
import { lazy } from '../support/lazy';

const CLOSE = '\x1b[39m';

function paint(code: string): (text: string) => string {
  const open = `\x1b[${code}m`;
  return (text) => open + text.replaceAll(CLOSE, open) + CLOSE;
}

const plain = (text: string): string => text;
const [red, green, magenta, cyan, grey] = ['31', '32', '35', '36', '38;5;244'].map(paint);

// No yellow or white, which fade on a light background, and no blue or bright black, which fade on a dark one.
const THEME: CliHighlight.Theme = {
  keyword: magenta,
  built_in: cyan,
  type: cyan,
  literal: cyan,
  number: cyan,
  string: green,
  regexp: red,
  comment: grey,
  doctag: plain,
  meta: grey,
  subst: paint('0'),
  class: plain,
  function: plain,
  attr: plain,
  tag: plain,
  name: cyan,
};

/**
 * cli-highlight, with a highlight.js that knows TypeScript alone: the other 190 languages are most of its load time.
 * It gets a `require` of its own, so that the module cache, and any other user of these packages, is not affected.
 */
const load = lazy(() => {
  const path = require.resolve('cli-highlight');
  const requireThere: (name: string) => unknown = createRequire(path);
  const core = requireThere('highlight.js/lib/core') as { registerLanguage(name: string, grammar: unknown): void };
  core.registerLanguage('typescript', requireThere('highlight.js/lib/languages/typescript'));
  const exports = {};
  const run = compileFunction(readFileSync(path, 'utf8'), ['exports', 'require'], { filename: path });
  run.call(exports, exports, (name: string): unknown => (name === 'highlight.js' ? core : requireThere(name)));
  return exports as typeof CliHighlight;
});

/** TypeScript's grammar serves for JavaScript too. */
export function colorize(code: string): string {
  return load().highlight(code, { language: 'typescript', ignoreIllegals: true, theme: THEME });
}
