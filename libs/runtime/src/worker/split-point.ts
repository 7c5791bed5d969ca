/** Where a bundle is in its input. Elements are counted from 0. */
export interface Position {
  /** The element in hand, or -1 before the first. */
  index: number;
  /** The first element that an earlier split gave back, if there was one. */
  stop: number;
}

export interface SplitWish {
  /** How much of what is left the bundle should keep, from 0 to 1. */
  fraction: number;
  /** How many elements the runner expects the bundle to have. More may come. */
  estimate: number;
  /** Where the runner can resume. Empty: anywhere. */
  allowed: number[];
}

/**
 * The first element to give back to the runner, or undefined if there is no such place. A bundle
 * keeps at least one element, so that no series of splits can keep a job from getting on.
 */
export function splitPoint(
  { index, stop }: Position,
  { fraction, estimate, allowed }: SplitWish,
): number | undefined {
  const earliest = Math.max(index, 0) + 1;
  // The element in hand is taken to be half done.
  const done = Math.max(index + 0.5, 0);
  const left = Math.max(Math.min(estimate, stop) - done, 0);
  const wanted = Math.max(Math.round(done + left * fraction), earliest);
  return (allowed.length ? allowed : [wanted])
    .filter((point) => point >= earliest && point < stop)
    .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted))[0];
}
