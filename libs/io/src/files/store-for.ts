import { diskStore } from './disk-store';
import type { FileStore } from './file-store';

/** The store that holds `path`. */
export function storeFor(): FileStore {
  return diskStore;
}
