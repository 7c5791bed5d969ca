// All grants are additive members. A binding or a policy would remove what others have granted.
import type { ArtifactRegistryRepository } from '@cdktf/provider-google/lib/artifact-registry-repository';
import { ArtifactRegistryRepositoryIamMember } from '@cdktf/provider-google/lib/artifact-registry-repository-iam-member';
import type { BigqueryDataset } from '@cdktf/provider-google/lib/bigquery-dataset';
import { BigqueryDatasetIamMember } from '@cdktf/provider-google/lib/bigquery-dataset-iam-member';
import type { BigqueryTable } from '@cdktf/provider-google/lib/bigquery-table';
import { BigqueryTableIamMember } from '@cdktf/provider-google/lib/bigquery-table-iam-member';
import type { ProjectIamCustomRole } from '@cdktf/provider-google/lib/project-iam-custom-role';
import { ProjectIamMember } from '@cdktf/provider-google/lib/project-iam-member';
import { ServiceAccount } from '@cdktf/provider-google/lib/service-account';
import type { StorageBucket } from '@cdktf/provider-google/lib/storage-bucket';
import { StorageBucketIamMember } from '@cdktf/provider-google/lib/storage-bucket-iam-member';
import { literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';

export type Access = 'read' | 'write';

/** Who gets a grant. `name` goes into the grant's address; `member` may be a reference. */
export interface Grantee {
  name: string;
  member: string;
}

export type Account = Grantee & { account: ServiceAccount };

const BIGQUERY_ROLES = { read: 'roles/bigquery.dataViewer', write: 'roles/bigquery.dataEditor' };
const STORAGE_ROLES = { read: 'roles/storage.objectViewer', write: 'roles/storage.objectAdmin' };

/** The `readers` and `writers` of a dataset or bucket file. */
export function listedGrantees({
  readers = [],
  writers = [],
}: {
  readers?: string[];
  writers?: string[];
}): [Access, Grantee][] {
  const grantee = (name: string): Grantee => ({ name, member: literal(name) });
  return [
    ...readers.map((name): [Access, Grantee] => ['read', grantee(name)]),
    ...writers.map((name): [Access, Grantee] => ['write', grantee(name)]),
  ];
}

export function addAccount(
  { stack, apis }: Context,
  accountId: string,
  displayName: string,
): Account {
  const account = new ServiceAccount(stack, logicalId('account', accountId), {
    accountId,
    displayName,
    dependsOn: apis,
  });
  return { name: accountId, member: account.member, account };
}

export function grantOnProject(
  { stack, environment }: Context,
  { name, member }: Grantee,
  role: string | ProjectIamCustomRole,
): void {
  const [id, reference] = typeof role === 'string' ? [role, role] : [role.roleIdInput!, role.name];
  new ProjectIamMember(stack, logicalId('grant', name, id), {
    project: environment.project,
    role: reference,
    member,
  });
}

const datasetGrants = new WeakMap<BigqueryDataset, BigqueryDatasetIamMember[]>();

/** Those made so far. */
export const grantsOn = (dataset: BigqueryDataset): BigqueryDatasetIamMember[] =>
  datasetGrants.get(dataset) ?? [];

export function grantOnDataset(
  dataset: BigqueryDataset,
  access: Access,
  { name, member }: Grantee,
): void {
  const grant = new BigqueryDatasetIamMember(
    dataset.cdktfStack,
    logicalId(access, dataset.friendlyUniqueId, name),
    {
      datasetId: dataset.datasetId,
      role: BIGQUERY_ROLES[access],
      // A dataset, unlike anything else, takes a federated identity only with this prefix.
      member: /^principal(Set)?:/.test(name) ? `iamMember:${member}` : member,
    },
  );
  datasetGrants.set(dataset, [...grantsOn(dataset), grant]);
}

/** For `replaceTriggeredBy`. An update leaves this attribute as it is. */
export const whenRecreated = (table: BigqueryTable): string =>
  `google_bigquery_table.${table.friendlyUniqueId}.creation_time`;

export function grantOnTable(
  table: BigqueryTable,
  access: Access,
  { name, member }: Grantee,
): void {
  new BigqueryTableIamMember(table.cdktfStack, logicalId(access, table.friendlyUniqueId, name), {
    datasetId: table.datasetId,
    tableId: table.tableId,
    role: BIGQUERY_ROLES[access],
    member,
    // A replaced table keeps its name but loses its grants.
    lifecycle: { replaceTriggeredBy: [whenRecreated(table)] },
  });
}

export function grantOnBucket(
  bucket: StorageBucket,
  access: Access,
  { name, member }: Grantee,
): void {
  new StorageBucketIamMember(bucket.cdktfStack, logicalId(access, bucket.friendlyUniqueId, name), {
    bucket: bucket.name,
    role: STORAGE_ROLES[access],
    member,
  });
}

export function grantImagePulls(
  images: ArtifactRegistryRepository,
  { name, member }: Grantee,
): void {
  const role = 'roles/artifactregistry.reader';
  new ArtifactRegistryRepositoryIamMember(images.cdktfStack, logicalId('images', name, role), {
    location: images.location,
    repository: images.name,
    role,
    member,
  });
}
