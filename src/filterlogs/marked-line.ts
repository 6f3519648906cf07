// A line may hold more than one marker, as in `#DEBUGSTART total = 42 #DEBUGEND`.
import { isUtf8 } from 'node:buffer';
import { bareText, type Marker } from './marker';

/**
 * What stands between the first marker of a marked line and each one that follows it, as a line, or empty. The two
 * markers take turns.
 */
export function gapsAfterMarker(line: Buffer, first: Marker, second: Marker): Buffer[] {
  // One pattern for both ends, such as `---`, would match again in the rest of its own row.
  if (first.pattern.source === second.pattern.source) return [];
  const encoding = isUtf8(line) ? 'utf8' : 'latin1';
  const text = bareText(line.toString(encoding));
  const gaps: Buffer[] = [];
  for (let turn = 0, from = 0; ; turn++) {
    const { pattern } = turn % 2 === 0 ? first : second;
    pattern.lastIndex = from;
    const match = pattern.exec(text);
    if (!match?.[0]) return gaps;
    const between = text.slice(from, match.index).replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');
    if (turn > 0) gaps.push(Buffer.from(between && `${between}\n`, encoding));
    from = pattern.lastIndex;
  }
}
