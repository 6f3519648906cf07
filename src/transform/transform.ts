import { findInsertions, marked } from '../sources/insertions';
import { type Node, parse, parseAs, walk } from '../sources/syntax';
import type { Insertion } from './insertion';
import { keepVariables, type Format } from './keep-variables';
import { shiftedMapComment } from './shift-map';

export type { Format, Insertion };

export interface TransformOptions {
  path: string;
  keepVariables: boolean;
  /** Each must fit on the line that it goes into. */
  extra?: Insertion[];
  /** Saves a second parse of an ES module. */
  format?: Format;
}

const MAX_LENGTH = 1024 * 1024;
const MAX_OPERATORS = 20_000;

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

/** Adds marked text to the final JavaScript of a file. Lines keep their numbers, and the program its behaviour. */
export function transform(text: string, options: TransformOptions): string {
  const { path, extra = [], format } = options;
  if (text.length > MAX_LENGTH) return text;
  // V8 warns about asm.js that has any other code in it.
  const keeps = options.keepVariables && MAY_HAVE_FUNCTION.test(text) && !text.includes('use asm');
  if ((!keeps && extra.length === 0) || findInsertions(text).length > 0) return text;
  if (mayOverflowParser(text)) return text;
  if (extra.some(({ code }) => /[\n\r\u2028\u2029]/.test(code))) throw new Error('An insertion has a line break.');

  const { program, errors } = format
    ? parseAs(text, 'js', format === 'module' ? format : 'commonjs')
    : parse(text, 'js');
  if (errors.length > 0) return text;
  const insertions = [
    ...(keeps ? unlessTooDeep(() => keepVariables(text, program, format)) : []),
    ...separateReturns(text, program),
    ...extra,
  ]
    .map(({ offset, code }) => ({ offset, code: marked(code) }))
    .sort((a, b) => a.offset - b.offset);
  if (insertions.length === 0) return text;

  let result = '';
  let from = 0;
  for (const { offset, code } of insertions) {
    result += text.slice(from, offset) + code;
    from = offset;
  }
  const comment = shiftedMapComment(text, program, path, insertions);
  return result + text.slice(from) + (comment === undefined ? '' : marked(`\n${comment}\n`));
}

/** V8 takes any number of operands in a row. The native parser recurses, and would take the process down with it. */
function mayOverflowParser(text: string): boolean {
  return text.length > MAX_OPERATORS && (text.match(/[-+*|&^]|\?\?/g)?.length ?? 0) > MAX_OPERATORS;
}

function unlessTooDeep(find: () => Insertion[]): Insertion[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof RangeError) return [];
    throw error;
  }
}
