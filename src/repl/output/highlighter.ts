import type * as CliHighlight from 'cli-highlight';
import { lazy } from '../../support/lazy';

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

/* eslint-disable @typescript-eslint/no-require-imports -- loaded only for colour */
/** The build gives cli-highlight a highlight.js with no languages: the 190 others would be most of its load time. */
export const loadHighlighter = lazy(() => {
  const core = require('highlight.js/lib/core') as { registerLanguage(name: string, grammar: unknown): void };
  core.registerLanguage('typescript', require('highlight.js/lib/languages/typescript'));
  return require('cli-highlight') as typeof CliHighlight;
});
/* eslint-enable @typescript-eslint/no-require-imports */

/** TypeScript's grammar serves for JavaScript too. */
export function colorize(code: string): string {
  return loadHighlighter().highlight(code, { language: 'typescript', ignoreIllegals: true, theme: THEME });
}
