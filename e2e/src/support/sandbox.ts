import { randomUUID } from 'node:crypto';
import { BigQuery } from '@google-cloud/bigquery';
import { type CreateBucketRequest, Storage } from '@google-cloud/storage';
import { OAuth2Client } from 'google-auth-library';
import { onTestFinished } from 'vitest';
import {
  bucketName,
  type Environment,
  HISTORY_DATASET,
  HISTORY_TABLES,
  providerFields,
} from '@headrace/catalog';
import type { Emulators } from './emulators';

export interface Sandbox {
  /** `gs://...` */
  bucket: string;
  dataset: string;
  /** What `query` and `run` need to reach it. */
  queryFlags: string[];
  runFlags: string[];
  upload(name: string, content: string | Buffer): Promise<string>;
  objects(): Promise<string[]>;
  createTable(name: string, fields: object[], rows?: object[]): Promise<string>;
  schemaOf(name: string): Promise<unknown>;
}

function clientsFor(where: Emulators | Environment): { storage: Storage; bigquery: BigQuery } {
  if ('project' in where) {
    return {
      storage: new Storage({ projectId: where.project }),
      bigquery: new BigQuery({ projectId: where.project }),
    };
  }
  const authClient = new OAuth2Client();
  authClient.setCredentials({ access_token: 'test' });
  return {
    storage: new Storage({ projectId: 'test', apiEndpoint: where.storageEndpoint }),
    bigquery: new BigQuery({
      projectId: 'test',
      apiEndpoint: where.bigqueryEndpoint,
      authClient: authClient as never,
    }),
  };
}

/** Newer organisations refuse a bucket without uniform access, and the tester's grant needs it too. */
const bucketSettings = (location: string | undefined): CreateBucketRequest => ({
  location,
  iamConfiguration: {
    uniformBucketLevelAccess: { enabled: true },
    publicAccessPrevention: 'enforced',
  },
  softDeletePolicy: { retentionDurationSeconds: 0 },
});

/** A bucket and a dataset under a unique name, removed when the current test ends, however it ends. */
export async function sandbox(where: Emulators | Environment): Promise<Sandbox> {
  const { storage, bigquery } = clientsFor(where);
  const id = randomUUID().slice(0, 8);
  const real = 'project' in where ? where : undefined;
  const [bucket] = await storage.createBucket(
    real ? bucketName(real, `systest-${id}`) : `systest-${id}`,
    bucketSettings(real?.location),
  );
  onTestFinished(async () => {
    await bucket.deleteFiles();
    await bucket.delete();
  });
  const [dataset] = await bigquery.createDataset(`systest_${id}`, { location: real?.location });
  onTestFinished(async () => void (await dataset.delete({ force: true })));

  const place =
    'project' in where
      ? ['--env', where.name]
      : ['--project', 'test', '--bigquery-endpoint', where.bigqueryEndpoint];
  const queryFlags = ['--warehouse', 'bigquery', ...place];
  const url = `gs://${bucket.name}`;
  return {
    bucket: url,
    dataset: dataset.id!,
    queryFlags,
    runFlags: [
      ...queryFlags,
      '--temp-location',
      `${url}/temp`,
      ...('project' in where ? [] : ['--storage-endpoint', where.storageEndpoint]),
    ],
    upload: (name, content) =>
      bucket
        .file(name)
        .save(content, { resumable: false })
        .then(() => `${url}/${name}`),
    objects: async () => (await bucket.getFiles())[0].map(({ name }) => name),
    async createTable(name, fields, rows) {
      const [table] = await dataset.createTable(name, { schema: { fields } });
      if (rows) {
        const file = bucket.file(`${name}.json`);
        await file.save(rows.map((row) => JSON.stringify(row)).join('\n'), { resumable: false });
        await table.load(file, { sourceFormat: 'NEWLINE_DELIMITED_JSON' });
      }
      return `${dataset.id}.${name}`;
    },
    schemaOf: async (name) =>
      ((await dataset.table(name).getMetadata())[0] as { schema: unknown }).schema,
  };
}

/** What the stack would deploy. It is removed when the current test ends. */
export async function createHistory(emulators: Emulators): Promise<void> {
  const [dataset] = await clientsFor(emulators).bigquery.createDataset(HISTORY_DATASET);
  onTestFinished(async () => void (await dataset.delete({ force: true })));
  for (const { id, fields } of HISTORY_TABLES) {
    const schema = { fields: providerFields(fields) as object[] };
    await dataset.createTable(id.split('.')[1]!, { schema });
  }
}
