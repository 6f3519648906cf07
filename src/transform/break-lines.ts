// V8's live edit takes a long line that has changed for changed as a whole, and then patches no function in it. tsx puts
// all of a file on one line. Where stack traces go through a map, that line can be broken up unnoticed.
import type * as Oxc from 'oxc-parser';
import { walk } from '../sources';
import type { Insertion } from './insertion';

// V8's limit is 800 characters, for two lines together.
const LINE_LENGTH = 150;
const MARKERS_LENGTH = 20;

/** `others` are the transform's other insertions, which make the lines longer. */
export function breakLines(text: string, program: Oxc.Program, others: Insertion[]): Insertion[] {
  const code = text.slice(0, program.body.at(-1)?.end ?? 0);
  // A compiler that keeps the lines of the source makes none so long.
  if (code.split('\n').length * LINE_LENGTH > 2 * code.length + 2 * LINE_LENGTH && !/^.{400}/m.test(code)) return [];
  const added = new Map<number, number>();
  for (const { offset, code: each } of others) added.set(offset, (added.get(offset) ?? MARKERS_LENGTH) + each.length);
  const places = new Set<number>();
  // A line break after one of these never ends a statement.
  walk(program, ({ start, type }) => {
    if (type !== 'TemplateElement' && /([,;{]|=>)$/.test(text.slice(Math.max(0, start - 2), start))) places.add(start);
  });
  const breaks: Insertion[] = [];
  for (let [offset, length] = [0, 0]; offset < code.length; offset++) {
    const inserted = added.get(offset) ?? 0;
    length = text[offset] === '\n' ? 0 : length + 1 + inserted;
    const getsOwnLine = inserted >= LINE_LENGTH / 2;
    if ((length < LINE_LENGTH && !getsOwnLine) || !places.has(offset)) continue;
    breaks.push({ offset, code: '\n', isClosing: true });
    if (getsOwnLine) breaks.push({ offset, code: '\n', isLast: true });
    length = getsOwnLine ? 0 : inserted;
  }
  return breaks;
}
