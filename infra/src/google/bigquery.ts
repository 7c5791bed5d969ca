import { BigqueryDataset } from '@cdktf/provider-google/lib/bigquery-dataset';
import { BigqueryTable } from '@cdktf/provider-google/lib/bigquery-table';
import { type Dataset, parseTableName, providerFields, type Table } from '@headrace/catalog';
import { jsonLiteral, literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';
import { grantOnDataset, listedGrantees } from './grants';

/** BigQuery spells multi-regions in upper case, and regions in lower. */
const spelt = (location: string): string =>
  location.includes('-') ? location.toLowerCase() : location.toUpperCase();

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
    deleteContentsOnDestroy: false,
    dependsOn: apis,
  });
  for (const [access, grantee] of listedGrantees(dataset))
    grantOnDataset(resource, access, grantee);
  return resource;
}

export function addTable(
  { stack }: Context,
  table: Table,
  datasets: Map<string, BigqueryDataset>,
): BigqueryTable {
  const name = parseTableName(table.id);
  const { timePartitioning: time, rangePartitioning: range } = table;
  return new BigqueryTable(stack, logicalId('table', table.id), {
    datasetId: datasets.get(name.dataset)!.datasetId,
    tableId: literal(name.table),
    schema: jsonLiteral(providerFields(table.fields)),
    description: literal(table.description),
    friendlyName: literal(table.friendlyName),
    labels: table.labels,
    timePartitioning: time && { ...time, field: literal(time.field) },
    rangePartitioning: range && {
      field: literal(range.field),
      range: { start: range.start, end: range.end, interval: range.interval },
    },
    clustering: table.clustering?.map(literal),
    requirePartitionFilter: table.requirePartitionFilter,
    expirationTime: table.expirationTime,
    deletionProtection: table.deletionProtection,
  });
}
