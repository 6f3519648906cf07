/** Code to add at an offset of the untransformed text. */
export interface Insertion {
  offset: number;
  code: string;
  /** It ends what an earlier one began, so it comes before others at its offset. */
  isClosing?: boolean;
  /** It must come after all others at its offset, as one that opens a block around the next statement does. */
  isLast?: boolean;
}
