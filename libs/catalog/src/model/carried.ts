// Which stored column becomes which column of a file, going by each column's `was`.
import { compact } from './compact';
import { earlierNames, nameKey, pendingSwaps } from './swaps';
import { type Field, sameName, type Table } from './table';

/** A stored column whose values go to another name, another type or both. */
export interface Carried {
  from: Field;
  to: Field;
}

/** For each column of `wanted` that is stored under some name, the stored column. */
export function storedColumns(stored: Table, wanted: Table): Map<Field, Field> {
  const free = new Map(stored.fields.map((field) => [nameKey(field), field]));
  const found = new Map<Field, Field>();
  const sourceOf = (field: Field): string | undefined =>
    earlierNames(field).find((name) => free.has(name));
  const take = (field: Field, name: string | undefined): void => {
    const column = name === undefined ? undefined : free.get(name);
    if (!column) return;
    found.set(field, column);
    free.delete(nameKey(column));
  };
  const renamed = wanted.fields.filter(({ was }) => was);

  // A column that is not stored takes its old name, which may leave the next in a chain without one.
  for (let before = -1; before < found.size;) {
    before = found.size;
    const missing = renamed.filter((field) => !found.has(field) && !free.has(nameKey(field)));
    const claims = missing.map(sourceOf);
    missing.forEach((field, index) => {
      const name = claims[index];
      if (claims.indexOf(name) === claims.lastIndexOf(name)) take(field, name);
    });
  }
  for (const { columns } of pendingSwaps(stored, wanted)) {
    const present = columns.filter((field) => !found.has(field) && free.has(nameKey(field)));
    const sources = present.map(sourceOf);
    if (present.every((field) => sources.includes(nameKey(field))))
      present.forEach((field, index) => take(field, sources[index]));
  }
  for (const field of wanted.fields) if (!found.has(field)) take(field, nameKey(field));
  return found;
}

/**
 * The top-level columns that still have to be renamed or retyped. `stored` is the table's old file,
 * the local table or the live one. A change of type that `was` does not declare is not carried:
 * `to` then has the stored type.
 */
export function carriedColumns(stored: Table, wanted: Table): Carried[] {
  const found = storedColumns(stored, wanted);
  return wanted.fields.flatMap((to) => {
    const from = found.get(to);
    if (!from || !to.was) return [];
    const sameShape = (from.mode === 'REPEATED') === (to.mode === 'REPEATED');
    const retyped =
      from.type !== to.type && sameShape && to.was.some(({ type }) => type === from.type);
    const renamed =
      from.name !== to.name && to.was.some(({ name }) => name && sameName(name, from.name));
    if (retyped) return [{ from, to: renamed ? to : { ...to, name: from.name } }];
    if (!renamed) return [];
    return [{ from, to: from.type === to.type ? to : { ...from, name: to.name, was: to.was } }];
  });
}

function carriedField({ from, to }: Carried): Field {
  if (from.type === to.type) return { ...from, name: to.name };
  const { name, type, fields, maxLength, precision, scale, rangeElementType } = to;
  const { roundingMode, collation, declines } = to;
  const size = { maxLength, precision, scale, rangeElementType };
  return compact({ ...from, name, type, fields, ...size, roundingMode, collation, declines });
}

/** `stored` with the new names and types, so that what else differs from the file can be judged. */
export function afterCarrying(stored: Table, carried: readonly Carried[]): Table {
  if (!carried.length) return stored;
  const moves = new Map(carried.map((move) => [nameKey(move.from), move]));
  const renamed = (name: string): string => moves.get(name.toLowerCase())?.to.name ?? name;
  const { timePartitioning: time, rangePartitioning: range } = stored;
  return compact({
    ...stored,
    fields: stored.fields.map((field) => {
      const move = moves.get(nameKey(field));
      return move ? carriedField(move) : field;
    }),
    timePartitioning: time?.field ? { ...time, field: renamed(time.field) } : time,
    rangePartitioning: range && { ...range, field: renamed(range.field) },
    clustering: stored.clustering?.map(renamed),
    primaryKey: stored.primaryKey?.map(renamed),
    foreignKeys: stored.foreignKeys?.map((key) => ({
      ...key,
      columns: key.columns.map(({ from, to }) => ({ from: renamed(from), to })),
    })),
  });
}
