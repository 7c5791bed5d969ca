// As Beam's own BigQuery source does: export once to staging, then read the files in parallel.
import type { Field } from '@headrace/catalog';
import { type ExportSplit, exportSplits, readExport } from '@headrace/formats';
import { openWarehouse, type TableExport, type TableRead } from '@headrace/io';
import {
  composite,
  create,
  flatten,
  type Job,
  type Keyed,
  type PCollection,
  reshuffle,
  type Root,
  splitByTag,
} from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { Receipt } from '../../load/receipts';
import type { Batch } from '../logic/batch';

interface Part {
  split: ExportSplit;
  /** Whether the warehouse said how many rows it exported. */
  isCounted: boolean;
}

/** By a read's number, the export that was made before the graph started. */
type Ready = Record<number, TableExport>;

const rowsRead = (input: string, correct: number): Receipt => ({
  kind: 'rows',
  correct,
  rejections: [],
  from: { input, kind: 'table' },
});

/** What belongs to a read goes out under tags with its number. */
const exportTables = ownDoFn(
  'Export',
  ({ job, reads, ready }: { job: Job; reads: TableRead[]; ready: Ready }, { signal }) => ({
    async *process(): AsyncGenerator<Record<string, Keyed<Part> | Receipt>> {
      const stored = reads.filter((_, index) => !ready[index]);
      const exports = await openWarehouse(job.warehouse).export(job, stored, signal);
      for (const index of reads.keys()) {
        const { files, rows } = ready[index] ?? exports.shift()!;
        const { id } = reads[index]!.table;
        yield { [`receipts${index}`]: rowsRead(id, 0) };
        if (rows !== undefined)
          yield { [`receipts${index}`]: { kind: 'balance', table: id, rows } };
        for (const [number, split] of exportSplits(files).entries())
          yield {
            [`parts${index}`]: {
              key: `${number}`,
              value: { split, isCounted: rows !== undefined },
            },
          };
      }
    },
  }),
  { doing: 'Exporting' },
);

interface Outputs {
  records: Batch;
  receipts: Receipt;
}

const readParts = ownDoFn(
  'ReadExport',
  (
    { table, columns, kind }: { table: string; columns: Field[]; kind: Job['warehouse']['kind'] },
    { count },
  ) => ({
    async *process({ split, isCounted }: Part): AsyncGenerator<Partial<Outputs>> {
      let read = 0;
      for await (const rows of readExport(split, columns, table, kind)) {
        read += rows.length;
        count('input_records', rows.length);
        count('correct_records', rows.length);
        yield { records: { rows } };
      }
      yield { receipts: rowsRead(table, read) };
      if (isCounted) yield { receipts: { kind: 'balance', table, rows: -read } };
    },
  }),
  { doing: 'Reading' },
);

/** Reads all of a run's tables. They are exported in one step, so that on DuckDB they are of one moment. */
export function readTables(
  root: Root,
  job: Job,
  reads: TableRead[],
  ready: Ready,
): { rows: PCollection<Batch>; receipts: PCollection<Receipt> }[] {
  return composite('ReadTables', root, () => {
    const exported = splitByTag<Record<string, unknown>>(
      exportTables(create('Once', root, [null]), { job, reads, ready }),
      reads.flatMap((_, index) => [`parts${index}`, `receipts${index}`]),
    );
    return reads.map(({ table, columns }, index) => {
      const parts = exported[`parts${index}`] as PCollection<Keyed<Part>>;
      const config = { table: table.id, columns, kind: job.warehouse.kind };
      const { records, receipts } = composite(`Read ${table.id}`, parts, () =>
        splitByTag<Outputs>(readParts(reshuffle(parts), config), ['records', 'receipts']),
      );
      return {
        rows: records,
        receipts: flatten([exported[`receipts${index}`] as PCollection<Receipt>, receipts]),
      };
    });
  });
}
