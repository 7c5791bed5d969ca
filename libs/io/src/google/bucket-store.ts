import { messageOf, quote, UsageError, UserError } from '@headrace/base';
import type { FileStore, StoredFile } from '../files/file-store';
import { matchObjects, removeObjects } from './bucket-folders';
import { type Cloud, explainCloudError, statusOf } from './cloud';
import { download } from './download';
import { type Address, type BucketObject, compose, getObject, upload } from './storage-api';

/** Each range is a request of its own, so a broken connection costs only that much. */
const RANGE_BYTES = 8 << 20;
const CHUNK_BYTES = 1 << 20;

/** Files in Cloud Storage, named `gs://bucket/object`. */
export class BucketStore implements FileStore {
  constructor(private readonly cloud: Cloud) {}

  async match(pattern: string): Promise<StoredFile[]> {
    return this.using(pattern, 'read', async (at) => {
      if (at.name === '' || at.name.endsWith('/')) {
        throw new UserError(
          `${pattern} is a folder. Name an object, or a glob such as '${pattern.replace(/\/$/, '')}/*'.`,
        );
      }
      const wildcard = at.name.search(/[*?[{]/);
      const objects =
        wildcard < 0
          ? [{ ...(await getObject(at)), name: at.name }]
          : await matchObjects(at, wildcard);
      if (objects.length === 0)
        throw new UserError(`No object matches ${pattern}. Check the folder and the letter case.`);
      return objects
        .map((object) => this.describe(at.bucket, object))
        .sort((a, b) => (a.path < b.path ? -1 : 1));
    });
  }

  async *read(file: StoredFile, start = 0, end = file.size): AsyncGenerator<Buffer> {
    for (let from = start; from < end; from += RANGE_BYTES) {
      const range = await this.readRange(file, from, Math.min(from + RANGE_BYTES, end));
      for (let at = 0; at < range.length; at += CHUNK_BYTES)
        yield range.subarray(at, at + CHUNK_BYTES);
    }
  }

  readIfPresent(path: string): Promise<Buffer | undefined> {
    return this.using(path, 'read', (at) =>
      download(at).catch((error: unknown) =>
        statusOf(error) === 404 ? undefined : Promise.reject(error),
      ),
    );
  }

  write(path: string, chunks: readonly Uint8Array[]): Promise<void> {
    return this.using(path, 'write', (at) => upload(at, Buffer.concat(chunks)));
  }

  /** Joins up to 32 objects of one bucket into a new one, without downloading them. */
  join(path: string, parts: readonly string[]): Promise<unknown> {
    const names = parts.map((part) => split(part).name);
    return this.using(path, 'write', (at) => compose(at, names));
  }

  removeFolder(path: string): Promise<void> {
    return this.using(path, 'clear', (at) => removeObjects({ ...at, name: `${at.name}/` }));
  }

  private readRange(file: StoredFile, start: number, end: number): Promise<Buffer> {
    const generation = file.version || undefined;
    return this.using(file.path, 'read', (at) =>
      download(at, { start, end, generation }).catch((error: unknown) => {
        if (statusOf(error) !== 404) throw error;
        throw new UserError(
          `${file.name} changed while it was being read. Run again once it is complete.`,
        );
      }),
    );
  }

  private describe(bucket: string, { name, size = '0', generation }: BucketObject): StoredFile {
    const path = `gs://${bucket}/${name}`;
    return { path, name: path, size: Number(size), version: generation ?? '', cloud: this.cloud };
  }

  private async using<T>(
    path: string,
    action: string,
    work: (at: Address) => Promise<T>,
  ): Promise<T> {
    const at = { cloud: this.cloud, ...split(path) };
    try {
      return await work(at);
    } catch (error) {
      throw explainCloudError(inUsersTerms(error), `${action} ${path}`);
    }
  }
}

function inUsersTerms(error: unknown): unknown {
  if (statusOf(error) === 404)
    return new Error('there is no such bucket or object. Check the path.');
  if (statusOf(error) === 400 && /requester.pays/i.test(messageOf(error)))
    return new Error('the bucket bills its readers. Name who pays with --billing-project.');
  return error;
}

function split(path: string): { bucket: string; name: string } {
  const [, bucket, name = ''] = /^gs:\/\/([a-z0-9][a-z0-9._-]*)(?:\/([^]*))?$/.exec(path) ?? [];
  if (bucket) return { bucket, name };
  throw new UsageError(
    `${quote(path)} is not a Cloud Storage path. Write gs://bucket/name, with no wildcard in the bucket.`,
  );
}
