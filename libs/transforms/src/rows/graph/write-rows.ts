import { printable, quote, UserError } from '@headrace/base';
import { outputChecker, type Row } from '@headrace/formats';
import { shardColumns } from '@headrace/io';
import type { Destination } from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { RejectedRow } from '../../load/receipts';
import { rowJudge } from '../../load/row-judge';
import { absenceMarker } from '../logic/absent';
import type { Batch } from '../logic/batch';
import type { Origin } from '../logic/rejections';
import { describeStep, isInput, type Writing } from '../plan';
import { plannedDoFn } from './planned';
import { type Outcomes, Sorter } from './sorter';

export const unwrap = ownDoFn('Unwrap', () => ({ process: ({ rows }: Batch) => [rows] }));

interface Admission extends Origin {
  destination: Destination;
  /** Whether a reader has already checked the rows for this table. */
  isStored?: boolean;
}

/** Readies rows for their table. One that breaks a rule of the table becomes an error row. */
export const admitRows = plannedDoFn<'writeTo', Admission, Batch, Partial<Outcomes>>(
  'AdmitRows',
  ({ inputs: [maker] }, { destination, isStored, ...origin }, { count }) => {
    const { table, columns, lacking, write, scope } = destination;
    const step = (): string => describeStep(maker!);
    const target = { table: table.id, columns: shardColumns(destination), lacking, step };
    const check = isStored ? undefined : outputChecker({ ...target, refusesExtra: true });
    const mark = write === 'merge' ? absenceMarker(columns, isInput(maker!)) : undefined;
    const [judge, sorter] = [rowJudge(destination), new Sorter(origin, count)];
    return {
      *process({ rows: given, sources }) {
        const marked = mark ? given.map((row, index) => mark(row, sources?.[index])) : given;
        const rows = (check?.(marked) ?? marked) as Row[];
        const outside = scope && rows.find((row) => row[scope.column] !== scope.value);
        if (outside) {
          throw new UserError(
            `The step ${step()} wrote ${quote(outside[scope.column] ?? null)} to ${table.id}.${scope.column}, but the write is limited to ${quote(scope.value)}. Filter the rows, or change "where".`,
          );
        }
        if (!judge) return yield { records: { rows } };
        rows.forEach((row, index) =>
          sorter.add(judge(row) ?? row, given[index]!, sources?.[index]),
        );
        yield* sorter.take();
      },
      finish: sorter.finish,
    };
  },
);

/** Fails on a `where` that the warehouses could not all carry out alike. */
export function checkScope({ table, columns }: Destination, { scope }: Writing): void {
  if (!scope) return;
  const field = columns.find(({ name }) => name === scope.column);
  if (!field || field.mode === 'REPEATED' || !['STRING', 'DATE'].includes(field.type)) {
    throw new UserError(
      `where names ${quote(scope.column)}, but ${table.id} has no STRING or DATE column of that name.`,
    );
  }
  const row = { [field.name]: scope.value };
  const [stored] = outputChecker({ table: table.id, columns: [field], step: () => 'where' })([row]);
  if (stored![field.name] !== scope.value)
    throw new UserError(
      `where has ${quote(scope.value)}. Write it as ${quote(stored![field.name])}.`,
    );
}

/** Gives error rows the columns that their table has. */
export const fitErrors = ownDoFn(
  'FitErrors',
  ({ columns, scope }: { columns: string[] } & Pick<Writing, 'scope'>) => {
    const added = scope ? { [scope.column]: scope.value } : {};
    const fit = (row: RejectedRow): Row =>
      Object.fromEntries(
        Object.entries({ ...row, ...added }).filter(([name]) => columns.includes(name)),
      );
    return { process: (rows: RejectedRow[]) => [rows.map(fit)] };
  },
);

export const refuseErrors = ownDoFn('RefuseErrors', (pipeline: string) => ({
  process([row]: RejectedRow[]): never {
    throw new UserError(
      `A row of ${printable(row!.file)} was rejected (${printable(row!.error)}), but ${pipeline} has no table for errors. ` +
        `Give a table in schemas/pipelines/${pipeline}.json the "role" "errors".`,
    );
  },
}));
