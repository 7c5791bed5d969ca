import { BucketStore } from '../google/bucket-store';
import type { Cloud } from '../google/cloud';
import { diskStore } from './disk-store';
import type { FileStore } from './file-store';

export const isInBucket = (path: string): boolean => path.startsWith('gs://');

/** The store that holds `path`. */
export function storeFor(path: string, cloud: Cloud = {}): FileStore {
  return isInBucket(path) ? new BucketStore(cloud) : diskStore;
}
