import type { Cloud } from '../google/cloud';

export interface StoredFile {
  /** Where the file is, in a form that every worker can open. */
  path: string;
  /** The path as the user wrote it. */
  name: string;
  size: number;
  /** Pins reads to the contents that were matched. In a bucket, an empty one pins nothing. */
  version: string;
  /** For an object in a bucket: how it was reached. */
  cloud?: Cloud;
}

/** Files on disk or in a bucket. */
export interface FileStore {
  /**
   * The files that a path or glob names, sorted. Fails when there are none.
   * @param folder What a relative pattern is relative to.
   */
  match(pattern: string, folder: string): Promise<StoredFile[]>;
  /**
   * The bytes from `start` up to, but not including, `end`. Fails if the file has changed.
   * @param room The store may put each chunk here, over the one before.
   */
  read(file: StoredFile, start?: number, end?: number, room?: Buffer): AsyncIterable<Buffer>;
  /** A small file that a run wrote for itself, or undefined when it is not there. */
  readIfPresent(path: string): Promise<Buffer | undefined>;
  write(path: string, chunks: readonly Uint8Array[]): Promise<void>;
  removeFolder(path: string): Promise<void>;
}
