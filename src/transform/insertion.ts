/** Code to add at an offset of the untransformed text. */
export interface Insertion {
  offset: number;
  code: string;
  /** It ends what an earlier one began, so it comes before others at its offset. */
  isClosing?: boolean;
}
