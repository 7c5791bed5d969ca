// What a deploy of a file would do to what is live, for `doctor` and `schema import`.
import { isObject } from '@headrace/base';
import { whyUnapplied } from '../check/foreign-keys';
import { type Change, changeOf } from '../model/change';
import { compact, unlessEmpty } from '../model/compact';
import type { Environment } from '../model/environment';
import { isIncomplete } from '../model/findings';
import { inheritedFields } from '../model/inherit';
import type { LiveDataset, LiveTable } from '../model/live';
import type { Dataset } from '../model/resources';
import type { ExternalData, Field, ForeignKey, Table } from '../model/table';
import { JsonFile } from '../read/json-file';
import { readDataset } from '../read/read-dataset';
import { readTable } from '../read/read-table';
import { hasInheritedExpiry, tidyDataset, tidyTable } from '../read/tidy-resource';
import { compareKeys } from './compare-data-rules';
import { compareDatasets } from './compare-resources';
import { compareStorage } from './compare-storage';
import { afterCarrying, carriedColumns } from '../model/carried';
import { compareCarried } from './compare-carried';
import { compareTables } from './compare-tables';

const fileOf = (value: unknown): JsonFile =>
  new JsonFile({ path: 'BigQuery', read: () => JSON.stringify(value) });

type Labels = Record<string, string> | undefined;

/** A deploy leaves alone the labels that a file does not name. */
const namedIn = (file: Labels, live: Labels): Labels =>
  file && Object.fromEntries(Object.entries(live ?? {}).filter(([key]) => key in file));

/** With BigQuery's defaults stated, and without what only Headrace knows of. */
const plainDataset = (dataset: Dataset, location: string): Dataset => ({
  ...dataset,
  location: (dataset.location ?? location).toUpperCase(),
  maxTimeTravelHours: dataset.maxTimeTravelHours ?? 168,
  storageBillingModel: dataset.storageBillingModel ?? 'LOGICAL',
  isCaseInsensitive: dataset.isCaseInsensitive ?? false,
  defaultCollation: dataset.defaultCollation || undefined,
  defaultRoundingMode: dataset.defaultRoundingMode || undefined,
  readers: undefined,
  writers: undefined,
  environments: undefined,
});

/** @param environment Without one, a file that names no location agrees with any. */
export function datasetDrift(
  live: LiveDataset,
  file: Dataset,
  environment?: Environment,
): Change[] {
  const read = readDataset(file.name, fileOf(tidyDataset(live)))!;
  const location = environment?.location ?? live.location;
  return compareDatasets(
    { ...plainDataset(read, location), labels: namedIn(file.labels, live.labels) },
    // The stack cannot give a dataset a rounding mode, only its columns.
    plainDataset(read.defaultRoundingMode ? file : { ...file, defaultRoundingMode: '' }, location),
  ).map((difference) => changeOf(file.name, difference));
}

export interface DriftContext {
  project: string;
  liveDataset: LiveDataset;
  /** The dataset's file. */
  dataset?: Dataset;
  /** The file of another table. */
  tableOf: (id: string) => Table | undefined;
}

const plainFields = (fields: readonly Field[]): Field[] =>
  fields.map((field) =>
    compact({ ...field, declines: undefined, fields: field.fields && plainFields(field.fields) }),
  );

/** BigQuery may state these of an external table, or leave them out. */
const USUAL: Record<string, unknown> = {
  compression: 'NONE',
  encoding: 'UTF-8',
  fieldDelimiter: ',',
  quote: '"',
};

function unusual(value: unknown, key = ''): unknown {
  if (Array.isArray(value)) return value.map((each) => unusual(each));
  if (!isObject(value)) return [false, 0, USUAL[key]].includes(value) ? undefined : value;
  const options = Object.entries(value).map(([name, inner]) => [name, unusual(inner, name)]);
  return unlessEmpty(compact(Object.fromEntries(options)));
}

/** Defaults count by what they make of the columns, and a key is the same with its project or without. */
const plainTable = (table: Table, fields: Field[], project: string): Table => ({
  ...table,
  fields: plainFields(fields),
  defaultCollation: undefined,
  defaultRoundingMode: undefined,
  externalDataConfiguration: unusual(table.externalDataConfiguration) as ExternalData | undefined,
  foreignKeys: table.foreignKeys?.map((key) =>
    key.table.startsWith(`${project}.`) && key.table.slice(project.length + 1).includes('.')
      ? { ...key, table: key.table.slice(project.length + 1) }
      : key,
  ),
});

function closesCircle(id: string, key: ForeignKey, tableOf: DriftContext['tableOf']): boolean {
  const reached = new Set([key.table]);
  for (const each of reached)
    tableOf(each)?.foreignKeys?.forEach(({ table }) => reached.add(table));
  return reached.has(id);
}

/** Undefined if the live table has a column that cannot be read. */
export function tableDrift(
  live: LiveTable,
  file: Table,
  { project, liveDataset, dataset, tableOf }: DriftContext,
): Change[] | undefined {
  const json = fileOf(tidyTable(live, { liveDataset }));
  const read = readTable(file.id, json)?.table;
  if (!read || isIncomplete(json.findings)) return undefined;

  const before = plainTable(read, read.fields, project);
  before.labels = namedIn(file.labels, live.labels);
  before.deletionProtection = file.deletionProtection;
  // An expiry that the file leaves out may come from the dataset's default, and is no difference.
  const isInherited = file.expirationTime === undefined && hasInheritedExpiry(live, liveDataset);
  before.expirationTime = live.expirationTime && !isInherited ? +live.expirationTime : undefined;
  const usual = Number(liveDataset.defaultPartitionExpirationMs);
  if (!file.timePartitioning?.expirationMs && before.timePartitioning?.expirationMs === usual)
    delete before.timePartitioning.expirationMs;

  // Likewise the dataset's key.
  if (!file.kmsKeyName && dataset?.defaultKmsKeyName) delete before.kmsKeyName;

  const after = plainTable(file, inheritedFields(file, dataset), project);
  // The stack leaves out the keys that Terraform cannot make, and one of each circle.
  const isLive = (key: ForeignKey): boolean =>
    !!before.foreignKeys?.some(({ table }) => table === key.table);
  after.foreignKeys = after.foreignKeys?.filter(
    (key) => isLive(key) || (!whyUnapplied(after, key) && !closesCircle(file.id, key, tableOf)),
  );
  const others = [...compareKeys(before, after), ...compareStorage(before, after)];
  const stored = { ...before, labels: live.labels };
  const carried = carriedColumns(stored, after);
  return [
    ...compareCarried(stored, after, carried),
    ...compareTables(afterCarrying(before, carried), after),
    ...others.map((each) => changeOf(file.id, each)),
  ];
}
