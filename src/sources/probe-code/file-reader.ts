// A function that the transform declares at the top level of a file, and that each checkpoint there hands over. Through it,
// code that is given to a checkpoint later reads the file's variables and imports, as they are at that moment.
import { remember } from '../../support/lazy';
import type { CompiledScript } from '../maps/compiled-script';
import { scopesOf } from '../scopes/build-scopes';
import type { Scope } from '../scopes/scopes';

export const FILE_READER = '__tsbug_file';
const HEAD = `function ${FILE_READER}(__tsbug_name){`;
const CURRENT = '__tsbug_current';

export interface FileReader {
  scope: Scope;
  names: Set<string>;
}

/** It names itself, so that V8 keeps it for a function that a reload gives its first checkpoint. */
export function fileReaderCode(names: string[]): string {
  return `${HEAD}switch(__tsbug_name){${[...names, FILE_READER].map((name) => `case"${name}":return ${name};`).join('')}}}`;
}

const readers = new WeakMap<CompiledScript, FileReader | undefined>();

export function fileReaderOf(script: CompiledScript): FileReader | undefined {
  return remember(readers, script, () => {
    const { text, insertions } = script;
    const own = insertions.findLast(({ start, end }) => text.slice(start, end).includes(HEAD));
    if (!own) return undefined;
    const start = text.indexOf(HEAD, own.start);
    const cases = text.slice(start, text.indexOf('}', start)).matchAll(/case"(.*?)"/g);
    const scope = scopesOf(script.syntax().program).top.innermostAt(start);
    return { scope, names: new Set([...cases].map(([, name]) => name as string)) };
  });
}

/** Code for a strict function, which takes the reader among its parameters, and whose body reads `names` through it. */
export function functionWithReader(parameters: string[], body: string, names: string[]): string {
  const head = `function(${parameters.join()}){'use strict';`;
  if (names.length === 0) return `${head}${body}}`;
  // Each is read at its use, and keeps its name in the message of an error.
  const getters = [...new Set(names)].map((name) => `get ${name}(){return ${CURRENT}("${name}")}`);
  return `(${CURRENT}=>{with({__proto__:null,${getters.join()}})return ${head}${CURRENT}=${FILE_READER};${body}}})()`;
}
