import {
  StorageBucket,
  type StorageBucketLifecycleRule,
} from '@cdktf/provider-google/lib/storage-bucket';
import { UserError } from '@headrace/base';
import { type Bucket, bucketName, nameFaults } from '@headrace/catalog';
import { literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';
import { grantOnBucket, listedGrantees } from './grants';

function lifecycleRule({ action, condition }: Bucket['lifecycle'][0]): StorageBucketLifecycleRule {
  const { isLive, matchesPrefix, matchesSuffix, ...rest } = condition;
  // The provider leaves a zero out unless it is told to send it.
  const ifZero = (value: number | undefined): true | undefined => value === 0 || undefined;
  return {
    action,
    condition: {
      ...rest,
      withState: isLive === undefined ? undefined : isLive ? 'LIVE' : 'ARCHIVED',
      matchesPrefix: matchesPrefix?.map(literal),
      matchesSuffix: matchesSuffix?.map(literal),
      sendAgeIfZero: ifZero(rest.age),
      sendNumNewerVersionsIfZero: ifZero(rest.numNewerVersions),
      sendDaysSinceNoncurrentTimeIfZero: ifZero(rest.daysSinceNoncurrentTime),
      sendDaysSinceCustomTimeIfZero: ifZero(rest.daysSinceCustomTime),
    },
  };
}

export function addBucket({ stack, environment, apis }: Context, bucket: Bucket): StorageBucket {
  const name = bucketName(environment, bucket.name);
  const fault =
    name === environment.stateBucket
      ? `The bucket ${name} is also the stateBucket.`
      : nameFaults('bucket', name).find(({ rule }) => rule === 'invalid-bucket-name')?.message;
  if (fault)
    throw new UserError(
      `${fault} Rename buckets/${bucket.name}.json, or change ${environment.name} in ${environment.file}.`,
    );

  const { retention, lifecycle } = bucket;
  const resource = new StorageBucket(stack, logicalId('bucket', bucket.name), {
    name,
    location: (bucket.location ?? environment.location).toUpperCase(),
    storageClass: bucket.storageClass,
    labels: bucket.labels,
    versioning: { enabled: bucket.versioning },
    lifecycleRule: lifecycle.length ? lifecycle.map(lifecycleRule) : undefined,
    retentionPolicy: retention && {
      retentionPeriod: retention.seconds,
      isLocked: retention.isLocked,
    },
    // Otherwise each shard that a run deletes is billed for another week.
    softDeletePolicy: bucket.name === 'staging' ? { retentionDurationSeconds: 0 } : undefined,
    uniformBucketLevelAccess: true,
    publicAccessPrevention: 'enforced',
    forceDestroy: false,
    dependsOn: apis,
  });
  for (const [access, grantee] of listedGrantees(bucket)) grantOnBucket(resource, access, grantee);
  return resource;
}
