/** Bytes of a file, from `start` up to `end`. */
export interface Range {
  start: number;
  end: number;
}

/** Large enough to make a split's overhead vanish, small enough to keep many workers busy. */
export const SPLIT_BYTES = 4 << 20;

/** Ranges of one length that follow each other. The last may be shorter. */
export const rangesOf = ({ start, end }: Range, length: number): Range[] =>
  length >= end - start
    ? [{ start, end }]
    : Array.from({ length: Math.ceil((end - start) / length) }, (_, index) => ({
        start: start + index * length,
        end: Math.min(start + (index + 1) * length, end),
      }));
