import { marked, type Spot } from '../sources';

/** Code to add at an offset of the untransformed text. */
export interface Insertion {
  offset: number;
  code: string;
  /** It ends what an earlier one began, so it comes before others at its offset. */
  isClosing?: boolean;
  /** It must come after all others at its offset, as one that opens a block around the next statement does. */
  isLast?: boolean;
  /** It is an operand of a comma, and needs brackets from its offset to here. */
  closesAt?: number;
}

export function insertionAt({ offset, lead, closesAt }: Spot, code: string): Insertion {
  return { offset, code: lead + code, closesAt };
}

/** One marked insertion for each offset, in ascending order. */
export function merged(insertions: Insertion[]): Insertion[] {
  // Operands at one offset share their brackets: V8 would name another place for a comma expression inside another.
  const ends = new Map(
    insertions.flatMap(({ offset, closesAt }) => (closesAt === undefined ? [] : [[offset, closesAt]])),
  );
  const openings = [...ends.keys()].map((offset) => ({ offset, code: '(' }));
  const closings = [...ends.values()].map((offset) => ({ offset, code: ')', isClosing: true }));
  const rank = ({ isClosing, isLast }: Insertion): number => (isClosing ? 0 : isLast ? 2 : 1);
  const inOrder = [...openings, ...insertions, ...closings].sort((a, b) => a.offset - b.offset || rank(a) - rank(b));
  const codes = new Map<number, string>();
  for (const { offset, code } of inOrder) codes.set(offset, (codes.get(offset) ?? '') + code);
  return [...codes].map(([offset, code]) => ({ offset, code: marked(code) }));
}
