import { BigqueryDataset } from '@cdktf/provider-google/lib/bigquery-dataset';
import { BigqueryTable, type BigqueryTableConfig } from '@cdktf/provider-google/lib/bigquery-table';
import type { TerraformResource } from 'cdktf';
import {
  type Dataset,
  inheritedFields,
  parseTableName,
  providerFields,
  type Table,
  type View,
} from '@headrace/catalog';
import { jsonLiteral, literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import { externalData } from './bigquery-external';
import type { Context } from './context';
import { grantOnDataset, listedGrantees } from './grants';
import { tableLabels } from './table-labels';

/** BigQuery spells multi-regions in upper case, and regions in lower. */
const spelt = (location: string): string =>
  location.includes('-') ? location.toLowerCase() : location.toUpperCase();

const keyBlock = (name?: string): { kmsKeyName: string } | undefined =>
  name === undefined ? undefined : { kmsKeyName: literal(name) };

/** Terraform reads a map's keys as templates too. */
const literalTags = (tags: Table['resourceTags']): Table['resourceTags'] =>
  tags && Object.fromEntries(Object.entries(tags).map((tag) => tag.map(literal)));

/** Terraform sets the attribute when it creates the resource, and then keeps what is live. */
export function leaveAlone(resource: TerraformResource, attribute: string): void {
  const others = (resource.lifecycle?.ignoreChanges ?? []) as string[];
  resource.lifecycle = { ...resource.lifecycle, ignoreChanges: [...others, attribute] };
}

export function addDataset(
  { stack, environment, apis }: Context,
  dataset: Dataset,
): BigqueryDataset {
  const resource = new BigqueryDataset(stack, logicalId('dataset', dataset.name), {
    datasetId: literal(dataset.name),
    // Always given: left out, the provider takes US.
    location: spelt(dataset.location ?? environment.location),
    description: literal(dataset.description),
    friendlyName: literal(dataset.friendlyName),
    labels: dataset.labels,
    defaultTableExpirationMs: dataset.defaultTableExpirationMs,
    defaultPartitionExpirationMs: dataset.defaultPartitionExpirationMs,
    maxTimeTravelHours: dataset.maxTimeTravelHours?.toString(),
    defaultEncryptionConfiguration: keyBlock(dataset.defaultKmsKeyName),
    defaultCollation: dataset.defaultCollation,
    isCaseInsensitive: dataset.isCaseInsensitive,
    storageBillingModel: dataset.storageBillingModel,
    resourceTags: literalTags(dataset.resourceTags),
    deleteContentsOnDestroy: false,
    dependsOn: apis,
  });
  leaveAlone(resource, 'access');
  for (const [access, grantee] of listedGrantees(dataset))
    grantOnDataset(resource, access, grantee);
  return resource;
}

/** What a table and a view state in the same way. */
export function sharedSettings(table: Table | View): Partial<BigqueryTableConfig> {
  const { timePartitioning: time, rangePartitioning: range } = table;
  return {
    description: literal(table.description),
    friendlyName: literal(table.friendlyName),
    timePartitioning: time && { ...time, field: literal(time.field) },
    rangePartitioning: range && {
      field: literal(range.field),
      range: { start: range.start, end: range.end, interval: range.interval },
    },
    clustering: table.clustering?.map(literal),
    expirationTime: table.expirationTime,
    encryptionConfiguration: keyBlock(table.kmsKeyName),
    resourceTags: literalTags(table.resourceTags),
    maxStaleness: literal(table.maxStaleness),
  };
}

/**
 * A new table gets its dataset's key, and an older one may have another or none. To state one, or to
 * leave it out, would replace some of them.
 */
export function keepDatasetKey(
  resource: BigqueryTable,
  file: Table | View,
  dataset?: Dataset,
): void {
  if (dataset?.defaultKmsKeyName && !file.kmsKeyName)
    leaveAlone(resource, 'encryption_configuration');
}

export function addTable(
  { stack, environment }: Context,
  table: Table,
  datasets: Map<string, BigqueryDataset>,
  files: readonly Dataset[],
): BigqueryTable {
  const name = parseTableName(table.id);
  const dataset = files.find((each) => each.name === name.dataset);
  const resource = new BigqueryTable(stack, logicalId('table', table.id), {
    datasetId: datasets.get(name.dataset)!.datasetId,
    tableId: literal(name.table),
    schema: jsonLiteral(providerFields(inheritedFields(table, dataset))),
    ...sharedSettings(table),
    labels: tableLabels(table, environment),
    requirePartitionFilter: table.requirePartitionFilter,
    externalDataConfiguration: externalData(table),
    deletionProtection: table.deletionProtection,
  });
  keepDatasetKey(resource, table, dataset);
  return resource;
}
