// Where a frame can pause next, which is where a net is set for it.
import { type Body, continuations, isInserted, isOwnOffset, unitAt } from '../../sources';
import type { Frame, FrameCode } from '../v8/frame';

// Enough to get past the calls that come before the start of a statement, as in `const { a = f() } = g()`.
const LOCATIONS_AFTER = 5;
// The top level of a bundle is too large to ask V8 about at once.
const NEIGHBOURHOOD = 50_000;

/** Where V8 can pause in the frame's own function, near `offset` or for a return. */
export async function locationsIn(
  { script, code, offset }: FrameCode,
  body: Body,
): Promise<{ offset: number; type?: string }[]> {
  const start = Math.max(body.node.start, offset - NEIGHBOURHOOD);
  const end = Math.min(body.node.end, offset + NEIGHBOURHOOD) + 1;
  const isOwn = ({ offset, type }: { offset: number; type?: string }): boolean =>
    isOwnOffset(body, offset) &&
    (type === 'return' || !isInserted(code.insertions, offset)) &&
    (type !== 'return' || body.returnOffsets.includes(offset));
  return (await script.breakLocations({ start, end })).filter(isOwn);
}

/** The few offsets among which the frame's next pause must be, when it goes on from `from`. */
export async function nextLocations(frame: Frame, from?: number): Promise<number[]> {
  const at = await frame.load();
  const { body } = frame;
  if (!at || !body) return [];
  const locations = await locationsIn(at, body);
  const after = continuations(at.code, body, from ?? at.offset).flatMap((start) =>
    locations.filter(({ offset }) => offset >= start).slice(0, LOCATIONS_AFTER),
  );
  return [...new Set([...after, ...locations.slice(-1)].map(({ offset }) => offset))];
}

/** Where the frame's function can pause in an optional chain that is an arrow's body or in a loop's head. */
export async function locationsInChains(at: FrameCode, body: Body): Promise<number[]> {
  const { code } = at;
  if (!code.text.includes('?.', body.node.start)) return [];
  const locations = await locationsIn({ ...at, offset: body.node.start }, body);
  return locations.flatMap(({ offset }) =>
    unitAt(code.syntax().program, offset)?.node.type === 'ChainExpression' ? [offset] : [],
  );
}
