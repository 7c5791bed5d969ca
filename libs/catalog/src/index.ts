export type { Approval } from './model/approval';
export { type Carried, carriedColumns } from './model/carried';
export { type Change, changeOf, type Difference, isBlocking } from './model/change';
export { CHECK_RULES } from './model/check-rules';
export { checkValue, comparableFor } from './model/check-values';
export { dataFlow } from './model/data-flow';
export { staysWithin, whereDeployed, whyAbsent } from './model/deployment';
export { DIFF_RULES } from './model/diff-rules';
export {
  bucketName,
  type Environment,
  GOOGLE_APIS,
  IMAGE_REPOSITORY,
  placeholderAdvice,
  refusePlaceholders,
  serviceAccountEmail,
  serviceAccountId,
  shortHash,
  tempLocationOf,
} from './model/environment';
export { FATES } from './model/fates';
export { type Finding, isError } from './model/findings';
export {
  FILES_TABLE,
  HISTORY_DATASET,
  HISTORY_TABLES,
  LOCKS_TABLE,
  RUNS_TABLE,
} from './model/history';
export { type Imported, IMPORTED_FILE } from './model/imported';
export { inheritedFields } from './model/inherit';
export type { LiveDataset, LiveTable } from './model/live';
export { parameterValue, type ParameterValue, parameterValues } from './model/parameter-values';
export {
  camelCase,
  CELL_PARAMETERS,
  CSV_PARAMETERS,
  isOutput,
  type Parameter,
  PATH_TYPES,
  type PipelineFile,
} from './model/pipeline';
export type { Bucket, Dataset } from './model/resources';
export {
  forwardedParameters,
  PLACE_PARAMETERS,
  RUN_PARAMETERS,
  runParametersBeside,
} from './model/run-parameters';
export { isSwapLabel, swapLabels } from './model/swaps';
export {
  type Checks,
  describeType,
  type Field,
  type FieldType,
  type ForeignKey,
  notLocalWarning,
  sameName,
  type Table,
} from './model/table';
export {
  DATASET_NAME,
  datasetOf,
  parseTableName,
  tableId,
  type TableName,
  tablePath,
  tryParseTableName,
} from './model/table-name';
export { type View, viewPath, viewSettingsPath } from './model/view';

export { patternMatcher } from './patterns/pattern';
export { re2Pattern } from './patterns/to-re2';

export { displayPath } from './read/disk';
export { refuseErrors } from './read/format-findings';
export { mentionsIn } from './read/mentions';
export { fieldsFromJson, providerFields } from './read/provider-form';
export { readQueryText, sameQuery } from './read/query-text';
export { readSettingsFile } from './read/settings-file';
export { asTableFile, tidyDataset, tidyTable } from './read/tidy-resource';
export { viewFinding } from './read/view-finding';

export { Catalog, projectFolder } from './check/catalog';
export { CatalogFiles } from './check/catalog-files';
export { checkCatalog, checkPaths } from './check/check-files';
export { columnNameFault, reservedPrefix } from './check/column-names';
export { environmentsBeside } from './check/environments-beside';
export { keyMismatch, whyUnapplied } from './check/foreign-keys';
export { nameFaults } from './check/name-rules';
export { type CatalogContents, contentsIn, readCatalog } from './check/read-catalog';
export { readEnvironment, readEnvironments } from './check/read-environments';
export type { Item } from './check/read-item';

export { everyPartition, identifier, literal } from './migrate/google-sql';
export { isTemporaryColumn } from './migrate/moves';
export { migrationObstacles } from './migrate/obstacles';
export { migratedFields } from './migrate/outcome';
export { copyInParts, PARTITIONS_AT_ONCE, partitionStartsSql } from './migrate/statements';
export { type MigrationStep, protectionOf, SNAPSHOT_DAYS } from './migrate/step';
export { limitsAfter, migrationSteps, removedColumns } from './migrate/steps';

export { addedApprovals, approve } from './diff/approvals';
export { approvalsSince } from './diff/approvals-since';
export { compareKeys } from './diff/compare-data-rules';
export { compareInCatalog, type TableVerdict } from './diff/compare-in-catalog';
export type { FileChange } from './diff/compare-items';
export { datasetDrift, tableDrift } from './diff/compare-live';
export { comparePaths } from './diff/compare-paths';
/** @public Released, though only tests call it now. */
export { diffPaths } from './diff/compare-paths';
export { compareBuckets, compareDatasets } from './diff/compare-resources';
export { compareStorage } from './diff/compare-storage';
export { compareTables } from './diff/compare-tables';
export { changeInView } from './diff/compare-views';
export { compareWithBase, diffWithBase } from './diff/compare-with-base';
export type { Comparison, ViewVerdict } from './diff/comparison';
export { withNamesSince } from './diff/earlier-versions';
export { placeInHistory, type Standing, standingOf } from './diff/local-history';
export type { Reach } from './diff/reach';
export { tableHistories } from './diff/table-histories';
export { withWasToPaste } from './diff/was-to-paste';

export { CHECK_FORMATS } from './report/check-formats';
export { DIFF_FORMATS } from './report/diff-formats';
export { COMMENT_MARKER } from './report/diff-markdown';
export { changeAsText, entriesToPaste } from './report/diff-text';
export {
  appTypes,
  catalogTypes,
  isStale,
  viewsOfApps,
  writeGenerated,
} from './report/types/generate-types';
export { type CompiledColumns, compiledType } from './report/types/pipeline-types';
