import type { CheckRule } from '../check/rules';
import type { JsonFile } from '../files/json-file';
import type { TableReading } from '../table/read-table';
import type { Field, Table } from '../table/table';

/** Faults that plain Terraform lets through, so the column may exist and hold data. */
const DEPLOYABLE: CheckRule[] = ['unknown-key', 'repeated-key', 'description-too-long'];

/**
 * The old table, with its faulty parts taken from the new one. Mending a fault is then no change,
 * while whatever else the same change does is still judged.
 */
export function withFaultsMended(
  { table, columns, fieldsPath }: TableReading,
  file: JsonFile,
  after: Table,
): Table {
  const byPath = new Map(columns.map(({ path, field }) => [path.join('/'), field]));
  const faulty = new Map<Field, 'deployable' | 'fatal'>();
  let hasLostColumns = false;
  let hasFaultySettings = false;
  for (const { rule, path } of file.faults) {
    const end = path.findLastIndex(
      (step, index) => /^\d+$/.test(String(step)) && (index === 0 || path[index - 1] === 'fields'),
    );
    if (end < 0 || fieldsPath.some((step, index) => step !== path[index])) {
      hasFaultySettings ||= /^invalid-(partitioning|setting)$|^wrong-value$|^missing-key$/.test(
        rule,
      );
      hasLostColumns ||= rule === 'no-columns';
      continue;
    }
    const field = byPath.get(path.slice(0, end + 1).join('/'));
    const isFatal = !field || !DEPLOYABLE.includes(rule);
    // Only these faults are mended by a column that is new to the comparison.
    hasLostColumns ||= !field || /column|fields/.test(rule);
    if (field && faulty.get(field) !== 'fatal') faulty.set(field, isFatal ? 'fatal' : 'deployable');
  }

  const mend = (old: readonly Field[], latest: readonly Field[]): Field[] => {
    const byName = new Map(latest.map((field) => [field.name, field]));
    const kept = new Map<string, Field>();
    for (const field of old) {
      const successor = byName.get(field.name);
      if (kept.has(field.name) || (!successor && faulty.get(field) === 'fatal')) continue;
      const own = successor && faulty.has(field) ? successor : field;
      const isRecord = field.fields && own.fields;
      kept.set(
        field.name,
        isRecord ? { ...own, fields: mend(field.fields!, successor?.fields ?? []) } : own,
      );
    }
    return [...kept.values(), ...latest.filter(({ name }) => hasLostColumns && !kept.has(name))];
  };
  // A fault in the partitioning may be mended in its column instead.
  const keys = [
    table.timePartitioning?.field,
    table.rangePartitioning?.field,
    ...(table.clustering ?? []),
  ];
  const hasFaultyLayout = file.faults.some(
    ({ rule }) => rule === 'invalid-partitioning' || rule === 'invalid-clustering',
  );
  for (const field of table.fields) {
    if (hasFaultyLayout && keys.includes(field.name) && !faulty.has(field))
      faulty.set(field, 'deployable');
  }
  const settings = hasFaultySettings
    ? { ...after, deletionProtection: table.deletionProtection }
    : table;
  return { ...settings, fields: mend(table.fields, after.fields) };
}
