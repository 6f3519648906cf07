import type * as Oxc from 'oxc-parser';
import type { Node } from '../sources';
import { isDirective } from './compilers-code';
import type { Insertion } from './insertion';

const LINE_BREAK = /[\n\r\u2028\u2029]/;

// Sticky, so each reads only the text right at a brace that the parser found.
const ONLY_CLOSERS_FOLLOW = /[ \t)\]};,]*(?:$|[\n\r]|\/\/)/y;
const LINE_ENDS = /[ \t]*(?:[\n\r]|\/\/)/y;

export type Block = Oxc.BlockStatement | Oxc.StaticBlock | Oxc.Program;

/**
 * Places a statement in a block where it disturbs least: it should move no column that a stack trace shows, and stay
 * off the line that Node prints in a crash. It starts with a keyword or a brace, so a line break before it is enough to
 * end the statement there. A semicolon of ours would move the place where V8 stops for a `return`.
 */
export function placeStatement(text: string, block: Block, code: string): Insertion | undefined {
  const statements: Node[] = block.body;
  const first = statements.find((statement) => !isDirective(statement));
  const last = statements.at(-1);
  const beforeFirst = first && { offset: first.start, code };
  if (block.type === 'Program') return atEnd(text, last?.end ?? 0, code) ?? beforeFirst;

  const close = block.end - 1;
  if (!last) return { offset: close, code };
  const endsLine = matchesAt(ONLY_CLOSERS_FOLLOW, text, close);
  const isOnOwnLine = LINE_BREAK.test(text.slice(last.end, close));
  if (endsLine && isOnOwnLine) return { offset: close, code };
  const opensBody = block.type === 'BlockStatement' && first === statements[0];
  if (opensBody && matchesAt(LINE_ENDS, text, block.start + 1)) return { offset: block.start + 1, code };
  const hasEnded = isOnOwnLine || text[last.end - 1] === ';';
  if (endsLine && hasEnded) return { offset: close, code };
  return beforeFirst ?? { offset: close, code: hasEnded ? code : `;${code}` };
}

/** Whether code before the block's closing brace would move nothing but brackets, and stand on a line of its own. */
export function isCloseFree(text: string, block: Node, last: Node): boolean {
  const close = block.end - 1;
  return matchesAt(ONLY_CLOSERS_FOLLOW, text, close) && LINE_BREAK.test(text.slice(last.end, close));
}

/** Behind all of a file's code, which ends at `codeEnd`. */
export function atEnd(text: string, codeEnd: number, code: string): Insertion | undefined {
  const lineStart = Math.max(text.lastIndexOf('\n'), text.slice(codeEnd, codeEnd + 1) === '\r' ? codeEnd : -1) + 1;
  if (lineStart === text.length) return { offset: text.length, code };
  const tail = text.slice(Math.max(lineStart, codeEnd));
  // Our marker would become part of a URL in a last comment.
  if (!/\/\/[#@]/.test(tail)) return { offset: text.length, code: `\n${code}` };
  return lineStart >= codeEnd && tail.startsWith('//') && !tail.includes('*/')
    ? { offset: lineStart, code }
    : undefined;
}

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}
