import { readFileSync, statSync } from 'node:fs';
import {
  canonicalPath,
  CheckpointSpots,
  CompiledScript,
  findInsertions,
  loadSourceMap,
  marked,
  mayOverflowParser,
  MOST_TRANSFORMED,
  type Node,
  parse,
  parseAs,
  type SourceMap,
  walk,
} from '../sources';
import { codeOf, isNamed, UserError } from '../support/errors';
import { placeBells } from './bells';
import { breakLines } from './break-lines';
import { compileIn } from './compile-in';
import { placeGates } from './gates';
import { type Insertion, merged } from './insertion';
import { keepArguments } from './keep-arguments';
import { type Format, keepTopLevel, keepVariables } from './keep-variables';
import { markAwaits } from './mark-awaits';
import { markExpectations, MAY_EXPECT } from './mark-expectations';
import { hasUsableMap, mapUrlOf, shiftedMapComment } from './shift-map';
import type { Wishes } from './wishes';

export type { Format };

export interface TransformOptions {
  path: string;
  keepVariables: boolean;
  /** Whether the agent is to know which statements are waiting, or expect a throw. */
  forFailures?: boolean;
  /** Whether it is the file that the thread was started with. */
  isEntry?: boolean;
  wishes?: Wishes;
  /** Saves a second parse of an ES module. */
  format?: Format;
}

// Every function has one of these, so a text with none need not be parsed.
const MAY_HAVE_FUNCTION = /=>|\bclass\b|\)\s*(?:[{/]|<!--|-->)/;

/** Without a gap after `return x;`, V8 cannot put a breakpoint on the next statement. */
function separateReturns(text: string, program: Node): Insertion[] {
  const gaps: Insertion[] = [];
  if (!/;[^\s}]/.test(text)) return gaps;
  walk(program, ({ type, end }) => {
    if (type === 'ReturnStatement' && text[end - 1] === ';' && /[^\s}]/.test(text.charAt(end)))
      gaps.push({ offset: end, code: '' });
  });
  return gaps;
}

/** The files that the text was compiled from, if it has a source map. */
export function sourcesOf(text: string, path: string): string[] | undefined {
  return mapOf(text, path)?.paths;
}

/** Adds marked text to the final JavaScript of a file. Stack traces keep their places, and the program its behaviour. */
export function transform(text: string, options: TransformOptions): string {
  const { format, wishes, forFailures = false } = options;
  // V8 warns about asm.js that has any other code in it.
  if (text.length > MOST_TRANSFORMED || text.includes('use asm') || findInsertions(text).length > 0) return text;
  const keeps = options.keepVariables && MAY_HAVE_FUNCTION.test(text);
  const awaits = options.keepVariables && text.includes('await');
  const gates = options.keepVariables && (awaits || text.includes('async'));
  const keepsEntry = options.keepVariables && options.isEntry === true && format !== undefined;
  const expects = forFailures && MAY_EXPECT.test(text);
  const checks = wishes !== undefined && (wishes.lines === 'needed' || wishes.breakpoints.size > 0);
  if ((!keeps && !gates && !keepsEntry && !expects && !checks) || mayOverflowParser(text)) return text;

  const syntax = format ? parseAs(text, 'js', format === 'module' ? format : 'commonjs') : parse(text, 'js');
  const { program, errors } = syntax;
  if (errors.length > 0) return text;
  const isScript = format !== 'commonjs' && format !== 'module';
  const script = (): CompiledScript => {
    const path = canonicalPath(options.path);
    return new CompiledScript({ path, text, map: mapOf(text, path), syntax, readSource });
  };
  const isMapped = mapUrlOf(text) !== undefined;
  const mayShift = process.sourceMapsEnabled && isMapped;
  const spots = new CheckpointSpots(text, program, mayShift);
  const compiling = { isScript, isMapped, format, keepsVariables: keeps, script };
  const added = [
    ...(awaits ? unlessTooDeep(() => markAwaits(text, program, spots, forFailures)) : []),
    ...(expects ? unlessTooDeep(() => markExpectations(program, spots)) : []),
    ...(keeps ? unlessTooDeep(() => placeBells(text, program, spots, { path: options.path, isScript, isMapped })) : []),
    ...(wishes ? unlessTooDeep(() => compileIn(text, program, spots, { ...compiling, wishes })) : []),
    ...(gates ? unlessTooDeep(() => placeGates(text, program, spots)) : []),
    ...(keepsEntry ? unlessTooDeep(() => keepTopLevel(text, program)) : []),
    ...(keeps ? unlessTooDeep(() => [...keepVariables(text, program, format), ...keepArguments(program, spots)]) : []),
    ...separateReturns(text, program),
  ];
  const mayBreak = keeps && mayShift && !isScript && hasUsableMap(text, program, options.path);
  const insertions = merged([...added, ...(mayBreak ? breakLines(text, program, added) : [])]);
  if (insertions.length === 0) return text;

  let result = '';
  let from = 0;
  for (const { offset, code } of insertions) {
    result += text.slice(from, offset) + code;
    from = offset;
  }
  const comment = shiftedMapComment(text, program, options.path, insertions);
  return result + text.slice(from) + (comment === undefined ? '' : marked(`\n${comment}\n`));
}

/** The debugger warns about a map that cannot be read. */
function mapOf(text: string, path: string): SourceMap | undefined {
  const url = mapUrlOf(text);
  try {
    return url === undefined ? undefined : loadSourceMap(path, url);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function readSource(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? readFileSync(path, 'utf8').replace(/^\ufeff/, '') : undefined;
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}

function unlessTooDeep(find: () => Insertion[]): Insertion[] {
  try {
    return find();
  } catch (error) {
    if (isNamed(error, 'RangeError')) return [];
    throw error;
  }
}
