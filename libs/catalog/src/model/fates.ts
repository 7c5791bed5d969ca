// What becomes of each key of BigQuery's REST resources between a file and the stack.

export type Fate =
  /** `view` makes the file a view, whose own keys json-schemas/view.json has. */
  | { fate: 'applied' | 'output-only' | 'view' }
  | { fate: 'left-alone'; reason: string }
  /** `unless` is BigQuery's default, which needs no stating. */
  | { fate: 'refused'; reason: string; unless?: string };

type Fates = Record<string, Fate>;

/** @param keys Separated by white space. */
const each = (fate: Fate, keys: string, parent?: string): Fates =>
  Object.fromEntries(keys.split(/\s+/).map((key) => [parent ? `${parent}.${key}` : key, fate]));
const applied = (keys: string): Fates => each({ fate: 'applied' }, keys);
const appliedWith = (parent: string, keys: string): Fates => ({
  ...applied(parent),
  ...each({ fate: 'applied' }, keys, parent),
});
const outputOnly = (keys: string): Fates => each({ fate: 'output-only' }, keys);
const refused = (reason: string, unless?: string): Fate => ({ fate: 'refused', reason, unless });
const notBuilt = (things: string, unless?: string): Fate =>
  refused(`Headrace does not manage ${things}`, unless);

const CANNOT_STATE = 'Terraform’s provider cannot state it, so a deploy would drop it';
const EXTERNAL = 'externalDataConfiguration';
const FAMILIES = `${EXTERNAL}.bigtableOptions.columnFamilies`;

const external: Fates = {
  ...appliedWith(
    EXTERNAL,
    `sourceUris sourceFormat autodetect compression connectionId fileSetSpecType ignoreUnknownValues
     jsonExtension maxBadRecords metadataCacheMode objectMetadata referenceFileSchemaUri`,
  ),
  ...appliedWith(`${EXTERNAL}.avroOptions`, 'useAvroLogicalTypes'),
  ...appliedWith(
    `${EXTERNAL}.csvOptions`,
    'allowJaggedRows allowQuotedNewlines encoding fieldDelimiter quote skipLeadingRows',
  ),
  ...appliedWith(`${EXTERNAL}.googleSheetsOptions`, 'range skipLeadingRows'),
  ...appliedWith(
    `${EXTERNAL}.hivePartitioningOptions`,
    'mode requirePartitionFilter sourceUriPrefix',
  ),
  ...appliedWith(`${EXTERNAL}.jsonOptions`, 'encoding'),
  ...appliedWith(`${EXTERNAL}.parquetOptions`, 'enableListInference enumAsString'),
  ...appliedWith(
    `${EXTERNAL}.bigtableOptions`,
    'ignoreUnspecifiedColumnFamilies outputColumnFamiliesAsJson readRowkeyAsString',
  ),
  ...appliedWith(FAMILIES, 'familyId type encoding onlyReadLatest'),
  ...appliedWith(
    `${FAMILIES}.columns`,
    'qualifierString qualifierEncoded fieldName type encoding onlyReadLatest',
  ),
  ...outputOnly(`${EXTERNAL}.hivePartitioningOptions.fields`),
  ...each(
    refused(CANNOT_STATE),
    `dateFormat datetimeFormat timeFormat timestampFormat timeZone timestampTargetPrecision
     decimalTargetTypes parquetOptions.mapTargetType csvOptions.nullMarker csvOptions.nullMarkers
     csvOptions.preserveAsciiControlCharacters csvOptions.sourceColumnMatch`,
    EXTERNAL,
  ),
  ...each(refused(CANNOT_STATE), 'protoConfig columns.protoConfig', FAMILIES),
  [`${EXTERNAL}.schema`]: refused('the columns belong in the table’s own "schema"'),
};

const table: Fates = {
  ...applied(
    'description friendlyName labels requirePartitionFilter expirationTime resourceTags maxStaleness',
  ),
  // The stack gives these to each column that has none of its own. See inherit.ts.
  ...applied('defaultCollation defaultRoundingMode'),
  ...appliedWith('schema', 'fields'),
  ...appliedWith('timePartitioning', 'type field expirationMs requirePartitionFilter'),
  ...appliedWith('rangePartitioning', 'field range range.start range.end range.interval'),
  ...appliedWith('clustering', 'fields'),
  ...appliedWith('encryptionConfiguration', 'kmsKeyName'),
  ...appliedWith('tableConstraints', 'primaryKey primaryKey.columns'),
  ...appliedWith(
    'tableConstraints.foreignKeys',
    `name referencedTable referencedTable.projectId referencedTable.datasetId referencedTable.tableId
     columnReferences columnReferences.referencingColumn columnReferences.referencedColumn`,
  ),
  ...external,
  ...outputOnly(
    `kind etag id selfLink tableReference type location creationTime lastModifiedTime streamingBuffer
     cloneDefinition replicas restrictions partitionDefinition materializedViewStatus numRows numBytes
     numPartitions numLongTermBytes numPhysicalBytes numActiveLogicalBytes numActivePhysicalBytes
     numCurrentPhysicalBytes numLongTermLogicalBytes numLongTermPhysicalBytes
     numTimeTravelPhysicalBytes numTotalLogicalBytes numTotalPhysicalBytes`,
  ),
  ...each({ fate: 'view' }, 'view materializedView'),
  tableReplicationInfo: notBuilt('replicas of materialized views'),
  snapshotDefinition: notBuilt('snapshots'),
  model: notBuilt('models'),
  biglakeConfiguration: notBuilt('BigLake managed tables'),
  managedTableType: notBuilt('BigLake managed tables', 'NATIVE'),
  externalCatalogTableOptions: notBuilt('tables of an open-source catalog'),
  'schema.foreignTypeInfo': notBuilt('columns of foreign types'),
};

const field: Fates = {
  ...applied(
    'name type mode description fields maxLength precision scale roundingMode collation defaultValueExpression',
  ),
  ...appliedWith('rangeElementType', 'type'),
  ...appliedWith('policyTags', 'names'),
  ...appliedWith('categories', 'names'),
  ...appliedWith('dataPolicies', 'name'),
  ...each(refused(CANNOT_STATE), 'generatedColumn dataPolicyList dataGovernanceTagsInfo'),
  timestampPrecision: refused(CANNOT_STATE, '6'),
  foreignTypeDefinition: notBuilt('columns of foreign types'),
};

const dataset: Fates = {
  ...applied(
    `location description friendlyName labels defaultTableExpirationMs defaultPartitionExpirationMs
     maxTimeTravelHours defaultCollation defaultRoundingMode isCaseInsensitive storageBillingModel
     resourceTags`,
  ),
  ...appliedWith('defaultEncryptionConfiguration', 'kmsKeyName'),
  ...outputOnly(
    `kind etag id selfLink datasetReference type creationTime lastModifiedTime catalogSource tags
     linkedDatasetMetadata restrictions satisfiesPzi satisfiesPzs`,
  ),
  access: {
    fate: 'left-alone',
    reason: 'the live entries stay as they are, and only "readers" and "writers" grant access',
  },
  linkedDatasetSource: notBuilt('linked datasets'),
  externalDatasetReference: notBuilt('external datasets'),
  externalCatalogDatasetOptions: notBuilt('datasets of an open-source catalog'),
};

/**
 * By dotted path, with no step for a list. Only an applied key has its own keys listed, and not
 * even that when it is a map, like `labels`. The entries of `fields` go by `field`.
 */
export const FATES: Record<'table' | 'field' | 'dataset', Fates> = { table, field, dataset };
