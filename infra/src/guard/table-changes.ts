import {
  camelCase,
  type Change,
  changeOf,
  compareKeys,
  compareStorage,
  compareTables,
  type Field,
  type Table,
  withWasToPaste,
} from '@headrace/catalog';
import { isView, type ResourceChange, tableIn, type Values } from './plan';
import { type GuardedChange, restorable } from './restore';

/** The blocks that REST has as lists, by their names there. */
const LISTS: Record<string, string> = {
  source_uris: 'sourceUris',
  column_family: 'columnFamilies',
  column: 'columns',
  columns: 'columns',
  foreign_keys: 'foreignKeys',
  column_references: 'columnReferences',
};

/** A block of a plan as a file spells it, without the empty values that the provider fills in. */
function inFile(value: unknown, key = ''): unknown {
  if (Array.isArray(value)) {
    if (!(key in LISTS)) return inFile(value[0]);
    return value.length ? value.map((entry) => inFile(entry)) : undefined;
  }
  const isBound = key === 'start' || key === 'end';
  if (typeof value !== 'object' || value === null)
    return isBound || key === 'quote' ? (value ?? undefined) : value || undefined;
  return Object.fromEntries(
    Object.entries(value)
      .filter(([name]) => name !== 'schema')
      .map(([name, inner]) => [LISTS[name] ?? camelCase(name), inFile(inner, name)]),
  );
}

function liveSettings(values: Values): Record<string, unknown> {
  return {
    timePartitioning: inFile(values.time_partitioning),
    rangePartitioning: inFile(values.range_partitioning),
    expirationTime: inFile(values.expiration_time),
    encryptionConfiguration: inFile(values.encryption_configuration),
    externalDataConfiguration: inFile(values.external_data_configuration),
    tableConstraints: inFile(values.table_constraints),
    resourceTags: values.resource_tags,
  };
}

const fieldAt = ({ fields }: Table, column: string): Field | undefined =>
  column
    .split('.')
    .reduce<Partial<Field> | undefined>(
      (parent, name) => parent?.fields?.find((field) => field.name === name),
      { fields },
    ) as Field | undefined;

/** What else BigQuery would merely refuse loses nothing. */
function columnChange(change: Change, live: Table, planned: Table): GuardedChange[] {
  const { rule, effect, column } = change;
  const [from, to] = [fieldAt(live, column!), fieldAt(planned, column!)];
  if (rule === 'column-narrowed' && from?.collation !== to?.collation)
    return [restorable(change, 'collation', from?.collation ?? '')];
  if (rule !== 'policy-tag-removed')
    return effect === 'drops-data' || effect === 'replaces-table' ? [change] : [];
  return from?.policyTags && from.policyTags[0] !== to?.policyTags?.[0]
    ? [restorable(change, 'policyTags', { names: from.policyTags })]
    : [restorable(change, 'dataPolicies', from?.passedOn?.['dataPolicies'])];
}

/** What an update or a replacement does to a table's columns and settings. */
export function tableChanges(name: string, { change }: ResourceChange): GuardedChange[] {
  const [before, after] = [change.before!, change.after!];
  const [live, planned] = [tableIn(name, before), tableIn(name, after)];
  if (isView(before) || isView(after)) {
    const [from, to] = [live, planned].map(({ kind = 'table' }) => kind);
    const loss = live.kind ? '' : ' All its rows are deleted.';
    const message = `The plan makes a ${to} of a live ${from}.${loss}`;
    return [changeOf(name, { rule: 'kind-changed', message })];
  }
  const areKnown = live.fields.length > 0 && planned.fields.length > 0;
  if (!areKnown) planned.fields = live.fields;
  // A replacement shows no key where the new table will get its dataset's.
  const causes = change.replace_paths?.map(([key]) => key) ?? [];
  if (causes.length && !causes.includes('encryption_configuration'))
    planned.kmsKeyName ??= live.kmsKeyName;

  const changes = withWasToPaste(compareTables(live, planned), live, planned);
  const lostKeys = compareKeys(live, planned).filter(({ rule }) => rule === 'key-removed');
  const ofSettings = [
    ...changes.filter(({ column, effect }) => !column && /^(drops|replaces)-/.test(effect)),
    ...compareStorage(live, planned).map((difference) => changeOf(name, difference)),
    ...lostKeys.map((difference) => changeOf(name, { ...difference, rule: 'live-key-removed' })),
  ];
  const settings = liveSettings(before);
  const settingOf = ({ rule, setting }: Change): string => {
    if (rule !== 'partition-column-changed') return setting!;
    if (live.timePartitioning) return 'timePartitioning';
    return live.rangePartitioning ? 'rangePartitioning' : setting!;
  };
  const message = 'The plan does not show the table’s columns, so they cannot be compared.';
  return [
    ...(areKnown || before.schema === after.schema || !before.schema
      ? []
      : [changeOf(name, { rule: 'blocked-by-guard', message })]),
    ...changes.flatMap((each) => (each.column ? columnChange(each, live, planned) : [])),
    ...ofSettings
      .filter(({ effect }) => effect !== 'safe')
      .map((each) => restorable(each, settingOf(each), settings[settingOf(each)])),
  ];
}
