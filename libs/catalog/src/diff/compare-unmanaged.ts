// Settings that, outside a catalog, the repository's own Terraform may or may not apply.
import { isDeepStrictEqual } from 'node:util';
import { isObject, quote } from '@headrace/base';
import { type Change, changeOf, type Difference } from '../model/change';
import { sameName } from '../model/table';
import type { TableReading } from '../read/read-table';

/** The values at `keys` below `value`, through any lists on the way. No shape is relied on. */
const valuesAt = (value: unknown, ...keys: string[]): unknown[] =>
  keys.reduce(
    (values: unknown[], key) => values.flatMap((each) => (isObject(each) ? (each[key] ?? []) : [])),
    [value],
  );

/** For each setting, the part whose change makes the provider replace the table. */
const FORCES_REPLACEMENT: Record<string, (value: unknown) => unknown> = {
  encryptionConfiguration: Boolean,
  biglakeConfiguration: (value) => value,
  foreignTypeInfo: (value) => value,
  tableReplicationInfo: (value) =>
    ['sourceTable', 'replicationIntervalMs'].map((key) => valuesAt(value, key)),
  materializedView: (value) =>
    ['query', 'allowNonIncrementalDefinition'].map((key) => valuesAt(value, key)),
  externalDataConfiguration: (value) => valuesAt(value, 'schema'),
};

const DECIDES_KIND = ['view', 'materializedView', 'externalDataConfiguration'];

export function compareUnmanaged(before: TableReading, after: TableReading): Difference[] {
  const settingsOf = ({ unmanaged, keys }: TableReading): Record<string, unknown> => ({
    ...unmanaged,
    tableConstraints: keys,
  });
  const [old, latest] = [settingsOf(before), settingsOf(after)];
  const [from, to] = [before.table.kind ?? 'TABLE', after.table.kind ?? 'TABLE'];
  const settings = Object.keys({ ...old, ...latest })
    .filter((key) => !isDeepStrictEqual(old[key], latest[key]))
    .filter((key) => from === to || !DECIDES_KIND.includes(key))
    .map((setting): Difference => {
      const part = FORCES_REPLACEMENT[setting] ?? (() => undefined);
      const replaces = !isDeepStrictEqual(part(old[setting]), part(latest[setting]));
      return {
        rule: replaces ? 'storage-changed' : 'unmanaged-setting-changed',
        setting,
        message: `${setting} changes.`,
      };
    });
  if (from === to) return settings;
  const message = `The kind of table changes from ${from} to ${to}.`;
  return [{ rule: 'kind-changed', setting: 'type', message }, ...settings];
}

/** A removed column is simply dropped, unless the old table was external or had it in a key. */
export function withTrueRemoval(
  change: Change,
  { table: { kind }, keys }: TableReading,
  wrapper?: unknown,
): Change {
  const { table, rule, column } = change;
  if (rule !== 'column-removed' || column === null) return change;
  if (kind === 'EXTERNAL') {
    const message = `Column ${quote(column)} is removed from an external table.`;
    return changeOf(table, { rule: 'external-column-removed', column, message });
  }
  const clustering = [
    ...valuesAt(wrapper, 'clustering'),
    ...valuesAt(wrapper, 'clustering', 'fields'),
  ];
  if (clustering.some((name) => typeof name === 'string' && sameName(name, column)))
    return changeOf(table, { rule: 'clustering-column-removed', column, message: change.message });
  const isKey = [
    ...valuesAt(keys, 'primaryKey', 'columns'),
    ...valuesAt(keys, 'foreignKeys', 'columnReferences', 'referencingColumn'),
  ].some((name) => sameName(String(name), column));
  const message = `Column ${quote(column)} is removed, but is part of a key.`;
  return isKey ? changeOf(table, { rule: 'key-column-removed', column, message }) : change;
}
