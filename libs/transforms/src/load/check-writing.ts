// Whether a table can be written in the way that a run asks, found out before any work.
import { didYouMean, listOf, quote, UsageError } from '@headrace/base';
import { describeType, sameName, tablePath } from '@headrace/catalog';
import { keyColumns, partitionColumn } from '@headrace/io';
import type { Destination } from '@headrace/runtime';

/** Types whose values have the same order in every warehouse. */
const ORDERED = /^(STRING|INTEGER|FLOAT|NUMERIC|BOOLEAN|TIMESTAMP|DATE|TIME|DATETIME)$/;

function checkLatestBy({ table, columns, latestBy }: Destination): void {
  if (latestBy === undefined) return;
  const field = columns.find(({ name }) => sameName(name, latestBy));
  if (!field) {
    const names = columns.map(({ name }) => name);
    throw new UsageError(
      `--latest-by is ${quote(latestBy)}, but ${table.id} has no such column.${didYouMean(latestBy, names) || ` Name one of ${listOf(names.slice(0, 20), 'or')}.`}`,
    );
  }
  if (field.mode !== 'REPEATED' && ORDERED.test(field.type)) return;
  throw new UsageError(
    `--latest-by names ${field.name}, which is ${describeType(field)}. Name a column of times, text, or numbers other than BIGNUMERIC.`,
  );
}

export function checkWriting(destination: Destination): void {
  const { table, columns, write } = destination;
  const file = `schemas/${tablePath(destination.name)}`;
  if (write === 'partitions' && !partitionColumn(table, columns)) {
    throw new UsageError(
      `--write partitions needs a table that one of the written columns partitions, and ${table.id} is ${table.timePartitioning ? 'partitioned otherwise' : 'not partitioned'}. Give ${file} a timePartitioning with a "field", or a rangePartitioning, or write in another way.`,
    );
  }
  if (write === 'merge' && !table.primaryKey) {
    throw new UsageError(
      `--write merge needs a primary key, and ${table.id} has none. Add one to ${file}: "tableConstraints": {"primaryKey": {"columns": [${quote(table.fields[0]?.name ?? 'id')}]}}`,
    );
  }
  if (keyColumns(table, columns).length < (table.primaryKey?.length ?? 0)) {
    throw new UsageError(
      `The pipeline does not write all of the primary key of ${table.id} (${listOf(table.primaryKey!)}). Run \`headrace schema types\`, and give those columns values.`,
    );
  }
  checkLatestBy(destination);
}
