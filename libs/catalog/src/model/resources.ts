import type { ColumnDefaults } from './table';

/** What a file of the catalog can define. */
export type Kind = 'table' | 'view' | 'dataset' | 'bucket' | 'pipeline';

/** What datasets and buckets have in common, in one shape. */
export interface Placement {
  /** In upper case. Left out, it is the stack's. */
  location?: string;
  labels?: Record<string, string>;
  /** IAM members, sorted. */
  readers?: string[];
  writers?: string[];
}

export interface Dataset extends Placement, ColumnDefaults {
  name: string;
  description?: string;
  friendlyName?: string;
  defaultTableExpirationMs?: number;
  defaultPartitionExpirationMs?: number;
  maxTimeTravelHours?: number;
  /** The key of new tables that name none. */
  defaultKmsKeyName?: string;
  isCaseInsensitive?: boolean;
  storageBillingModel?: string;
  resourceTags?: Record<string, string>;
  /** Where it is deployed. Left out, everywhere. */
  environments?: string[];
}

/** As in Cloud Storage's REST API. An object must meet every part of the condition. */
export interface LifecycleRule {
  action: { type: string; storageClass?: string };
  condition: {
    age?: number;
    createdBefore?: string;
    isLive?: boolean;
    numNewerVersions?: number;
    daysSinceNoncurrentTime?: number;
    daysSinceCustomTime?: number;
    matchesPrefix?: string[];
    matchesSuffix?: string[];
    matchesStorageClass?: string[];
  };
}

export interface Bucket extends Placement {
  /** Without the stack's prefix. */
  name: string;
  storageClass: string;
  versioning: boolean;
  lifecycle: LifecycleRule[];
  retention?: { seconds: number; isLocked: boolean };
}
