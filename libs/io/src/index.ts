export { type AuditReport, auditTables, hasRules } from './audit/audit';
export { parseByteCap } from './bigquery/byte-cap';
export { refuseTooManyPartitions } from './bigquery/partition-limit';
export { applyLocally } from './duckdb/apply-locally';
export type { StoredFile } from './files/file-store';
export { noWarehouse } from './duckdb/connection';
export { createSpillFolder } from './files/run-folders';
export { isInBucket, storeFor } from './files/store-for';
export { UNKNOWN_OUTCOME, WRITE_MODES } from './warehouse/warehouse';
export { holdsErrors } from './warehouse/errors-table';
export type { RunRecord, TakenFile } from './warehouse/history';
export { ABSENT, keyColumns, shardColumns } from './warehouse/merge';
export {
  partitionColumn,
  partitionNames,
  partitionTally,
  UNPARTITIONED,
} from './warehouse/touched-partitions';
export { type Cloud, explainCloudError, statusOf, wasRefused } from './google/cloud';
export { type Place, type PlaceSettings, resolvePlace } from './google/cloud-settings';
export { dataflowRequest, googleRequest } from './google/google-request';
export { BadAnswerError } from './google/send-json';
export { type Caller, whoIsSignedIn } from './google/caller';
export { parseSubnetwork } from './google/subnetwork';
export {
  DEFAULT_MAX_WORKERS,
  templateDefaults,
  templateMetadata,
  templateParameters,
  templatePath,
  templateSpec,
} from './google/template-spec';
export { exportKey } from './warehouse/export-values';
export { isTooLong } from './shards/column-limits';
export { columnReader } from './shards/column-reader';
export type { Shard } from './shards/shard';
export { newShard } from './shards/shard-encoder';
export { locateWarehouse, namesBigQuery, openWarehouse } from './warehouse/open-warehouse';
export { isInPartitions } from './warehouse/partitions';
export type {
  Load,
  QueryPage,
  QueryValue,
  RowsBefore,
  TableExport,
  TableRead,
  Target,
  ViewRows,
  Warehouse,
  WarehouseLocation,
} from './warehouse/warehouse';
export { type Migration, migrationAsText, planMigrations } from './bigquery/migrate/plan';
export { runMigrations } from './bigquery/migrate/run';
export { takeSnapshot } from './bigquery/migrate/snapshot';
export { countRows, type RowCount } from './warehouse/row-counts';
