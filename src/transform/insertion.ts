/** Code to add at an offset of the untransformed text. */
export interface Insertion {
  offset: number;
  code: string;
}
