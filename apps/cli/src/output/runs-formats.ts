import { count, figure } from '@headrace/base';
import type { QueryPage, QueryValue, RunRecord } from '@headrace/io';
import type { RunReport } from '@headrace/runtime';
import { QUERY_FORMATS } from './query-formats';
import { tableLines } from './table-lines';
import { replacedPart } from './words';

function whatItGot(written: RunReport['tables'][0]): string {
  const { table, rows, write, rows_inserted, rows_updated } = written;
  const got = `${table}: ${count(rows, 'row')}`;
  if (write === 'append') return `${got} added`;
  if (write === 'merge') {
    return rows_inserted === undefined || rows_updated === undefined
      ? `${got} merged`
      : `${got} merged (${figure(rows_inserted)} new, ${figure(rows_updated)} updated)`;
  }
  const part = replacedPart(written);
  if (part === undefined) return write === 'replace' ? `${got}, replacing all` : got;
  return `${got}, replacing those for ${part}`;
}

/** A run takes a line for each of its inputs or tables. */
function linesOf(run: RunRecord): QueryValue[][] {
  const inputs = (run.inputs as NonNullable<RunReport['inputs']>).map(({ input }) => input);
  const tables = (run.tables as RunReport['tables']).map(whatItGot);
  const started = run.started.slice(0, 19).replace('T', ' ');
  const facts = [started, run.pipeline, figure(run.input_records), figure(run.wrong_records)];
  return Array.from({ length: Math.max(1, inputs.length, tables.length) }, (_, line) => [
    ...facts.map((fact) => (line ? '' : fact)),
    inputs[line] ?? '',
    tables[line] ?? '',
  ]);
}

async function* table(runs: readonly RunRecord[]): AsyncGenerator<string> {
  const heading = ['started (UTC)', 'pipeline', 'read', 'rejected', 'inputs', 'tables'];
  const lines = await tableLines([heading, ...runs.flatMap(linesOf)]);
  yield `${lines.join('\n')}\n(${count(runs.length, 'run')})\n`;
}

const COLUMNS: (keyof RunRecord)[] = [
  'id',
  'pipeline',
  'started',
  'input_records',
  'wrong_records',
  'inputs',
  'tables',
];

const pagesOf = (runs: readonly RunRecord[]): QueryPage[] => [
  { columns: COLUMNS, rows: runs.map((run) => COLUMNS.map((key) => run[key] as QueryValue)) },
];

type RunsFormat = (runs: readonly RunRecord[]) => AsyncGenerator<string>;

export const RUNS_FORMATS: Record<'table' | 'csv' | 'json', RunsFormat> = {
  table,
  csv: (runs) => QUERY_FORMATS.csv(pagesOf(runs)),
  json: (runs) => QUERY_FORMATS.json(pagesOf(runs)),
};
