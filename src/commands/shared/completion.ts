import type { FrameId } from '../../session';
import type { Context } from '../command';

/** What a line editor offers for the text before the cursor: whole words that could replace its last `word`. */
export interface Completion {
  word: string;
  candidates: string[];
}

const NAME = String.raw`#?[\p{ID_Continue}$]*`;
// A property path, with plain indexes and no call: `a.b[0]?.c`.
const PATH_AT_END = new RegExp(
  String.raw`(?:(?<owner>(?<![\w$.)\]])[\p{ID_Start}$_][\p{ID_Continue}$]*(?:!?\??\.${NAME}|\[[\w$'".-]+\])*)!?\??\.|(?<![\w$.#]))(?<word>${NAME})$`,
  'u',
);

/** It runs none of the program's code. */
export async function completeCode(
  code: string,
  { session, stop, frame }: Pick<Context, 'session' | 'stop'> & { frame?: { id?: FrameId } },
): Promise<Completion> {
  const { owner, word } = PATH_AT_END.exec(code.slice(-300))?.groups ?? {};
  if (word === undefined || !stop) return { word: '', candidates: [] };
  const names = await session.namesInScope(frame?.id);
  const properties = await session.propertyNames({ frame: frame?.id, code: owner ?? 'globalThis' });
  if (owner !== undefined) return starting(word, [...properties, ...(owner === 'this' ? names.privateNames : [])]);
  const variables = [...names.variables, ...names.promptNames, 'this'];
  // The globals are many, and would bury the variables.
  const own = starting(word, variables);
  return own.candidates.length > 0 ? own : starting(word, properties);
}

export function starting(word: string, all: readonly string[]): Completion {
  return { word, candidates: [...new Set(all.filter((candidate) => candidate.startsWith(word)))].sort() };
}
