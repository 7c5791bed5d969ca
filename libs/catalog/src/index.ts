export { Catalog, projectFolder } from './check/catalog';
export { checkCatalog, checkPaths } from './check/check-files';
export { addedApprovals, approve } from './diff/approvals';
export type { Approval } from './model/approval';
export { type Change, isBlocking } from './model/change';
export { compareTables } from './diff/compare-tables';
export { comparePaths, compareWithBase, diffWithBase } from './diff/diff';
/** @public Released, though only tests call it now. */
export { diffPaths } from './diff/diff';
export type { Comparison, ViewVerdict } from './diff/comparison';
export type { FileChange } from './diff/compare-items';
export { changeInView } from './diff/compare-views';
export type { Reach } from './diff/reach';
export { mentionsIn } from './read/mentions';
export { displayPath } from './read/disk';
export { isError } from './model/findings';
export { refuseErrors } from './read/format-findings';
export { readQueryText, sameQuery } from './read/query-text';
export { readSettingsFile } from './read/settings-file';
export { parameterValue, parameterValues, type ParameterValue } from './model/parameter-values';
export { camelCase, isOutput, type Parameter, type PipelineFile } from './model/pipeline';
export { CELL_PARAMETERS, CSV_PARAMETERS, PATH_TYPES } from './model/pipeline';
export { PLACE_PARAMETERS, RUN_PARAMETERS } from './model/run-parameters';
export { forwardedParameters, runParametersBeside } from './model/run-parameters';
export { CHECK_FORMATS } from './report/check-formats';
export { DIFF_FORMATS } from './report/diff-formats';
export { changeAsText, entriesToPaste } from './report/diff-text';
export { describeType, type Field, type FieldType, sameName, type Table } from './model/table';
export { parseTableName, tableId, type TableName, tablePath } from './model/table-name';
export { appTypes, catalogTypes, isStale, writeGenerated } from './report/types/generate-types';
export { viewsOfApps } from './report/types/generate-types';
export { type CompiledColumns, compiledType } from './report/types/pipeline-types';
export { columnNameFault, reservedPrefix } from './check/column-rules';
export { nameFaults } from './check/name-rules';
export { staysWithin, whereDeployed, whyAbsent } from './model/deployment';
export { approvalsSince } from './diff/approvals-since';
export { changeOf } from './model/change';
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
export { readEnvironment, readEnvironments } from './check/read-environments';
export { type CatalogContents, contentsIn, readCatalog } from './check/read-catalog';
export type { Bucket, Dataset } from './model/resources';
export { fieldsFromJson, providerFields } from './read/provider-form';
export { COMMENT_MARKER } from './report/diff-markdown';
export { FILES_TABLE, HISTORY_DATASET, RUNS_TABLE } from './model/history';
export { HISTORY_TABLES } from './model/history';
export { LOCKS_TABLE } from './model/history';
export { checkValue, comparableFor } from './model/check-values';
export type { Checks, ForeignKey } from './model/table';
export { patternMatcher } from './patterns/pattern';
export { re2Pattern } from './patterns/to-re2';
export { whyUnapplied } from './check/foreign-keys';
export { CHECK_RULES } from './model/check-rules';
export { DIFF_RULES } from './model/diff-rules';
export { compareBuckets } from './diff/compare-resources';
export { FATES } from './model/fates';
export { inheritedFields } from './model/inherit';
export { CatalogFiles } from './check/catalog-files';
export { environmentsBeside } from './check/environments-beside';
export { datasetDrift, tableDrift } from './diff/compare-live';
export { type Imported, IMPORTED_FILE } from './model/imported';
export type { LiveDataset, LiveTable } from './model/live';
export { asTableFile, tidyDataset, tidyTable } from './read/tidy-resource';
export { keyMismatch } from './check/foreign-keys';
export { DATASET_NAME, datasetOf, tryParseTableName } from './model/table-name';
export { compareKeys } from './diff/compare-data-rules';
export { compareStorage } from './diff/compare-storage';
export { compareDatasets } from './diff/compare-resources';
export type { Difference } from './model/change';
export { notLocalWarning } from './model/table';
export { type Carried, carriedColumns } from './model/carried';
export { isSwapLabel, swapLabels } from './model/swaps';
export { everyPartition, identifier, literal } from './migrate/google-sql';
export { isTemporaryColumn } from './migrate/moves';
export { migrationObstacles } from './migrate/obstacles';
export { copyInParts, PARTITIONS_AT_ONCE, partitionStartsSql } from './migrate/statements';
export { type MigrationStep, protectionOf, SNAPSHOT_DAYS } from './migrate/step';
export { limitsAfter, migrationSteps, removedColumns } from './migrate/steps';
export { withNamesSince } from './diff/earlier-versions';
export { placeInHistory, type Standing, standingOf } from './diff/local-history';
export { compareInCatalog, type TableVerdict } from './diff/compare-in-catalog';
export { migratedFields } from './migrate/outcome';
export { withWasToPaste } from './diff/was-to-paste';
export { type View, viewPath, viewSettingsPath } from './model/view';
export { viewFinding } from './read/view-finding';
export type { Finding } from './model/findings';
export type { Item } from './check/read-item';
export { dataFlow } from './model/data-flow';
export { tableHistories } from './diff/table-histories';
