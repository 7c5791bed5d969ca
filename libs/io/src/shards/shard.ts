/** One file of rows, built up in memory. */
export interface Shard {
  readonly extension: string;
  readonly bytes: number;
  /** Fails on a row that breaks its columns' mode or length. `outputChecker` judges the rest. */
  add(rows: readonly object[]): void;
  finish(): Uint8Array[];
  /** Lets a later shard overwrite what `finish` gave, once that has been written. */
  release?(): void;
}
