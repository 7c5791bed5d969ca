import type { ArtifactRegistryRepository } from '@cdktf/provider-google/lib/artifact-registry-repository';
import type { BigqueryDataset } from '@cdktf/provider-google/lib/bigquery-dataset';
import type { BigqueryTable } from '@cdktf/provider-google/lib/bigquery-table';
import type { StorageBucket } from '@cdktf/provider-google/lib/storage-bucket';
import { StorageBucketIamMember } from '@cdktf/provider-google/lib/storage-bucket-iam-member';
import { Annotations } from 'cdktf';
import {
  HISTORY_TABLES,
  isOutput,
  parseTableName,
  type PipelineFile,
  serviceAccountId,
  tableId,
} from '@headrace/catalog';
import { logicalId } from '../terraform/logical-id';
import type { JudgedView } from '../views/judged-views';
import { neededToRead } from '../views/needed-to-read';
import type { Context } from './context';
import {
  addAccount,
  grantImagePulls,
  grantOnBucket,
  grantOnDataset,
  grantOnProject,
  grantOnTable,
} from './grants';

export interface Declared {
  datasets: Map<string, BigqueryDataset>;
  /** With the views. */
  tables: Map<string, BigqueryTable>;
  views: Map<string, JudgedView>;
  buckets: Map<string, StorageBucket>;
  images: ArtifactRegistryRepository;
}

/** The account that a pipeline's workers run as, with what its file says it reads and writes. */
export function addPipelineAccount(
  context: Context,
  pipeline: PipelineFile,
  declared: Declared,
): void {
  const account = addAccount(
    context,
    serviceAccountId(pipeline.name),
    `Headrace pipeline ${pipeline.name}`,
  );
  grantOnProject(context, account, context.roles.headraceWorker);
  grantOnProject(context, account, 'roles/bigquery.jobUser');
  grantImagePulls(declared.images, account);

  const tablesOf = (isWritten: boolean): string[] =>
    pipeline.parameters.flatMap((parameter) =>
      parameter.type === 'table' && parameter.schema && isOutput(parameter) === isWritten
        ? (parameter.default ?? parameter.schema)
        : [],
    );
  const reads = { ...pipeline.reads, tables: [...tablesOf(false), ...pipeline.reads.tables] };
  const history = HISTORY_TABLES.map(({ id }) => id);
  const writes = {
    ...pipeline.writes,
    tables: [...tablesOf(true), ...pipeline.writes.tables, ...history],
  };
  for (const [access, { tables, datasets, buckets }] of [
    ['read', reads],
    ['write', writes],
  ] as const) {
    const ids = tables.map((name) => tableId(parseTableName(name)));
    for (const id of access === 'read' ? neededToRead(ids, declared.views) : new Set(ids)) {
      grantOnTable(declared.tables.get(id)!, access, account);
    }
    for (const name of new Set(datasets))
      grantOnDataset(declared.datasets.get(name)!, access, account);
    for (const name of new Set(buckets))
      grantOnBucket(declared.buckets.get(name)!, access, account);
  }
  for (const name of new Set([...reads.buckets, ...writes.buckets])) {
    new StorageBucketIamMember(context.stack, logicalId('view', name, account.name), {
      bucket: declared.buckets.get(name)!.name,
      role: context.roles.headraceBucketViewer.name,
      member: account.member,
    });
  }
  if (writes.buckets.length === 0) {
    Annotations.of(account.account).addWarning(
      `The pipeline ${pipeline.name} may write no bucket, so it cannot run on Dataflow. In pipelines/${pipeline.name}.json, add "staging" to writes.buckets.`,
    );
  }
}
