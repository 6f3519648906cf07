import type * as Oxc from 'oxc-parser';
import type * as Sucrase from 'sucrase';
import { isNamed, messageOf, UserError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { isFunction, parseAs, type Syntax, walk } from '../syntax/syntax';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only input with types needs it
const sucrase = lazy(() => require('sucrase') as typeof Sucrase);

// The parser is native and recursive, and an overflow of its stack would end the process.
const MAX_LENGTH = 10_000;
const MAX_DEPTH = 500;

/** What was typed, as JavaScript. */
export interface Input {
  text: string;
  program: Oxc.Program;
}

export function parseInput(input: string): Input {
  if (input.length > MAX_LENGTH) throw new UserError(`The input is longer than ${MAX_LENGTH} characters.`);
  if (bracketDepth(input) > MAX_DEPTH) throw new UserError(`The input is nested more than ${MAX_DEPTH} deep.`);
  const { text, syntax } = readings(input);
  throwFirstError(syntax);
  const hasTypes = checkStatements(syntax.program);
  const plain = parseLeniently(text, 'js');
  if (!hasTypes && plain.errors.length === 0) return { text, program: plain.program };
  const stripped = stripTypes(text);
  const result = parseLeniently(stripped, 'js');
  throwFirstError(result);
  return { text: stripped, program: result.program };
}

/** Whether more lines could complete the input. */
export function isUnfinished(input: string): boolean {
  if (input.length > MAX_LENGTH || bracketDepth(input) > MAX_DEPTH) return false;
  if (readings(input).syntax.errors.length === 0) return false;
  return endsTooSoon(input) || (startsLikeObject(input) && endsTooSoon(`(${input}`));
}

function endsTooSoon(text: string): boolean {
  const [error] = parseAs(text, 'ts', 'module').errors;
  if (!error) return false;
  const { message, offset } = error;
  if (message.startsWith('Unterminated')) {
    return message.includes('comment') || /[`}]/.test(text.charAt(offset)) || text.endsWith('\\');
  }
  if (message.startsWith('Missing catch')) return parseAs(`${text}\nfinally {}`, 'ts', 'module').errors.length === 0;
  return message.includes('EOF') || message.includes('end of file') || offset >= text.length;
}

/** Brackets in strings count too. */
function bracketDepth(text: string): number {
  let depth = 0;
  let deepest = 0;
  for (const character of text) {
    if ('([{'.includes(character)) deepest = Math.max(deepest, ++depth);
    else if (')]}'.includes(character) && depth > 0) depth--;
  }
  return deepest;
}

function startsLikeObject(input: string): boolean {
  return input.trimStart().startsWith('{');
}

/** As in Node's REPL, braces are an object if they can be. */
function readings(input: string): { text: string; syntax: Syntax } {
  if (startsLikeObject(input)) {
    const text = `(${input.trimEnd().replace(/;$/, '')}\n)`;
    const syntax = parseLeniently(text, 'ts');
    if (syntax.errors.length === 0 && !hasLooseDefault(syntax.program)) return { text, syntax };
  }
  return { text: input, syntax: parseLeniently(input, 'ts') };
}

/** `{ x = 1 }` is a block. */
function hasLooseDefault({ body: [statement] }: Oxc.Program): boolean {
  if (statement?.type !== 'ExpressionStatement' || statement.expression.type !== 'ObjectExpression') return false;
  return statement.expression.properties.some((each) => 'value' in each && each.shorthand && each.end > each.key.end);
}

/** Only a module has `await` at its top level, and only a script has it as a name. */
function parseLeniently(text: string, language: 'js' | 'ts'): Syntax {
  const asModule = parseAs(text, language, 'module');
  if (asModule.errors.length === 0) return asModule;
  const asScript = parseAs(text, language, 'commonjs');
  return asScript.errors.length === 0 ? asScript : asModule;
}

function throwFirstError({ errors: [error] }: Syntax): void {
  if (error) throw new InputSyntaxError(error.message.replace('`EOF`', 'the end of the input'));
}

/** Refuses what cannot run in a frame, and tells whether there is any TypeScript. */
function checkStatements(program: Oxc.Program): boolean {
  let hasTypes = false;
  walk(program, ({ type }) => {
    hasTypes ||= type.startsWith('TS');
    if (type === 'TSModuleDeclaration') throw new UserError('A namespace cannot be declared at the prompt.');
    if (/^(Import|TSImportEquals|Export\w+)Declaration$/.test(type)) {
      throw new UserError('An import or export statement cannot run at the prompt.');
    }
  });
  walk(program, (node) => {
    if (node.type === 'ReturnStatement') throw new InputSyntaxError('Illegal return statement');
    return !isFunction(node);
  });
  return hasTypes;
}

function stripTypes(text: string): string {
  try {
    return sucrase().transform(text, { transforms: ['typescript'], disableESTransforms: true }).code;
  } catch (error) {
    if (!isNamed(error, 'SyntaxError')) throw error;
    throw new InputSyntaxError(messageOf(error));
  }
}

export class InputSyntaxError extends UserError {
  constructor(cause: string) {
    super(`SyntaxError: ${cause}`);
  }
}
