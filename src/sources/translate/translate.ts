import { isNamed, UserError } from '../../support/errors';
import type { Names, Variable } from '../names/names';
import { parseInput } from './input';
import { NameResolver, type TranslateOptions } from './name-resolver';
import { Rewriter } from './rewriter';

export { isUnfinished } from './input';
export { LostValueError, type TranslateOptions } from './name-resolver';

export interface Translation {
  /** All but a final expression statement. It may be empty. */
  statements: string;
  /** That final expression, safe to put in parentheses. */
  result: string | undefined;
  /** The variables of the program that the input mentions. */
  reads: Variable[];
  /** Those of them that it assigns. */
  writes: Variable[];
  /** Mentioned, but neither in scope nor prompt names: globals, or typos. */
  freeNames: string[];
  /** Those of them that it gives a value, whatever they had. */
  freeTargets: string[];
  /** The prompt names that it declares. */
  declares: string[];
  /** Whether it is the body of a generator. */
  yields?: boolean;
}

/** Turns TypeScript that uses the source's names into JavaScript for the running frame. Throws a UserError. */
export function translate(input: string, names: Names, options: TranslateOptions): Translation {
  if (names.abortsOnEvaluation) {
    throw new UserError("Node 22 would crash on an evaluation in this class's initializer. Step out of it first.");
  }
  try {
    return rewrite(input, names, options);
  } catch (error) {
    if (isNamed(error, 'RangeError')) throw new UserError('The input is nested too deeply.');
    throw error;
  }
}

/** Throws a UserError unless the input parses. */
export function checkSyntax(input: string): void {
  parseInput(input);
}

function rewrite(input: string, names: Names, options: TranslateOptions): Translation {
  const parsed = parseInput(input);
  const resolver = new NameResolver(names, options);
  const rewriter = new Rewriter(parsed, names, resolver, options);
  const body = parsed.program.body.filter(({ type }) => type !== 'EmptyStatement');
  const last = body.at(-1);
  const result = last?.type === 'ExpressionStatement' ? last.expression : undefined;
  const others = result ? body.slice(0, -1) : body;
  const hoisted = others.filter(({ type }) => type === 'FunctionDeclaration');
  const rest = others.filter(({ type }) => type !== 'FunctionDeclaration');
  const statements = [...hoisted, ...rest].map((statement) => rewriter.print(statement)).join('\n');
  const fences = [...new Set(rewriter.blockFunctions)].join(', ');
  return {
    statements: fences ? `{ let ${fences}; ${statements} }` : statements,
    result: result && rewriter.print(result),
    reads: [...resolver.reads],
    writes: [...resolver.writes],
    freeNames: [...resolver.freeNames],
    freeTargets: [...resolver.freeTargets],
    declares: [...resolver.declares],
    yields: rewriter.hasYield,
  };
}
