// What BigQuery cannot do to a column, and the safe way instead.
import { quote } from '@headrace/base';
import { describeType, type Field, sameName, type Table } from '../model/table';
import { canCast, changesInPlace } from './casts';
import { isRetyped, movesOf, strandedColumns } from './moves';

const NEW_COLUMN =
  'Add a new column beside it, copy the values over, and remove the old one in a later change.';

/** Why BigQuery lets nobody rename, retype or drop this column, if so. */
function whyFixed(table: Table, name: string): string | undefined {
  const among = (names: readonly (string | undefined)[] = []): boolean =>
    names.some((other) => other !== undefined && sameName(other, name));
  const foreign = table.foreignKeys?.flatMap(({ columns }) => columns.map(({ from }) => from));
  if (among([table.timePartitioning?.field, table.rangePartitioning?.field]))
    return 'the table is partitioned by it. Add a new table, copy the rows over, and remove the old one in a later change.';
  if (among(table.clustering))
    return 'the table is clustered by it. Take it out of the clustering first, and deploy that.';
  if (among(table.primaryKey) || among(foreign))
    return 'it is part of a key. Take it out of the key first, and deploy that.';
  return undefined;
}

function whyNotRetyped(from: Field, to: Field): string | undefined {
  if (!canCast(from.type, to.type) || (from.mode === 'REPEATED') !== (to.mode === 'REPEATED'))
    return `there is no cast from ${describeType(from)} to ${describeType(to)} and back. ${NEW_COLUMN}`;
  if (to.mode === 'REQUIRED' && !changesInPlace(from, to))
    return 'its values must be copied to a new column, and no REQUIRED column can be added to a table. Make it NULLABLE in the file.';
  return undefined;
}

/** Why a column of `stored` cannot be carried over, with the safe way. Undefined if it can. */
export function whyNotMigratable(
  stored: Table,
  { from, to }: { from: Field; to: Field },
): string | undefined {
  const why = stored.kind
    ? `the table is of type ${stored.kind}, and holds no rows of its own. Take "was" out of the file.`
    : (whyFixed(stored, from.name) ??
      (isRetyped({ from, to }) ? whyNotRetyped(from, to) : undefined));
  const verb = isRetyped({ from, to }) ? 'retype' : 'rename';
  return why && `BigQuery cannot ${verb} the column ${quote(from.name)}: ${why}`;
}

/** Every reason why `migrationSteps` must not run on a live table. */
export function migrationObstacles(live: Table, wanted: Table, drops: readonly string[]): string[] {
  const moves = movesOf(live, wanted);
  const staying = live.fields.filter(
    ({ name }) => !drops.includes(name) && !moves.some(({ from }) => from.name === name),
  );
  return [
    ...strandedColumns(live, moves).map(
      (name) =>
        `An unfinished migration left a column's values in ${name}, and the file no longer says where they go. Put that column and its "was" back as they were, and deploy before you change them.`,
    ),
    ...moves.flatMap((move) => whyNotMigratable(live, move) ?? []),
    ...moves
      .filter(({ to }) => staying.some(({ name }) => sameName(name, to.name)))
      .map(
        ({ from, to }) =>
          `The column ${quote(from.name)} cannot become ${quote(to.name)}, because the table has both. Remove one of them first, and deploy that.`,
      ),
    ...drops.flatMap((name) => {
      const why = whyFixed(live, name);
      return why ? `BigQuery cannot drop the column ${quote(name)}: ${why}` : [];
    }),
  ];
}
