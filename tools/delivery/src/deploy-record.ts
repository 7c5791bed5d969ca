import type { Environment } from '@headrace/catalog';
import { storeFor } from '@headrace/io';

/** What an environment runs. */
export interface DeployRecord {
  /** The last commit that was deployed whole. */
  commit?: string;
  /** Projects that a later deploy began with. They may run anything since. */
  unfinished: string[];
}

export interface RecordStore {
  read(): Promise<DeployRecord>;
  write(record: DeployRecord): Promise<void>;
}

/** The record lies beside the Terraform state, so a new project starts without one. */
export function recordOf(
  { name, project, stateBucket }: Environment,
  kind: 'deployed' | 'tested' = 'deployed',
): RecordStore {
  const path = `gs://${stateBucket}/headrace/${name}/${kind}.json`;
  const store = storeFor(path, { project });
  return {
    read: async () =>
      JSON.parse(
        (await store.readIfPresent(path))?.toString() ?? '{"unfinished": []}',
      ) as DeployRecord,
    write: (record) => store.write(path, [Buffer.from(JSON.stringify(record))]),
  };
}
