import { count, printable } from '@headrace/base';
import { camelCase, PLACE_PARAMETERS } from '@headrace/catalog';
import { namesBigQuery } from '@headrace/io';
import type { RunReport } from '@headrace/runtime';
import { shellWord } from './shell-word';

const BARS = '▁▂▃▄▅▆▇█';
const REASONS_SHOWN = 3;

function histogram(bins: number[]): string {
  const tallest = Math.max(...bins);
  return bins
    .map((rows) => (rows ? BARS[Math.ceil((rows / tallest) * BARS.length) - 1] : '·'))
    .join('');
}

type Line = [label: string, value: string];

function section(title: string, rows: Line[]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length));
  const lines = rows.map(([label, value]) => printable(`  ${label.padEnd(width)}  ${value}`));
  return rows.length ? ['', title, ...lines] : [];
}

const figure = (amount: number): string => amount.toLocaleString('en-US');

function fateOfOldRows({
  write,
  where,
  rows_before,
  rows_replaced,
}: RunReport['tables'][0]): string {
  if (rows_before === undefined) return '';
  if (rows_before === 0) return '; it had none';
  if (write === 'append') return `, added to the ${figure(rows_before)} that it had`;
  const [value] = Object.values(where ?? {});
  if (rows_replaced === 0) return `, beside the ${figure(rows_before)} that it had`;
  const replaced = rows_replaced === undefined ? 'any' : `the ${figure(rows_replaced)}`;
  return `, which replaced ${replaced} that it had${value === undefined ? '' : ` for ${value}`}`;
}

function nextQuery(table: string, options: Record<string, unknown>): string {
  const place: typeof options =
    options['runner'] === 'dataflow' ? { ...options, warehouse: 'bigquery' } : options;
  const mark = namesBigQuery(place['warehouse'] as string | undefined) ? '`' : '"';
  const name = table
    .split('.')
    .map((part) => (/^[A-Za-z_]\w*$/.test(part) ? part : mark + part + mark))
    .join('.');
  const flags = PLACE_PARAMETERS.flatMap(({ name: flag }) => {
    const value = place[camelCase(flag)];
    return value ? [`--${flag}`, String(value)] : [];
  });
  return ['npx', 'headrace', 'query', `SELECT * FROM ${name} LIMIT 10`, ...flags]
    .map(shellWord)
    .join(' ');
}

/** What a person wants to know after a run. `options` are those that the run was given. */
export function formatSummary(
  report: RunReport,
  seconds: number,
  options: Record<string, unknown>,
): string {
  const { input_records, correct_records, wrong_records, tables, rejections, dialects } = report;
  if (Number.isNaN(input_records)) return `Committed in ${seconds.toFixed(1)} s.`;
  // The first line has the rows of a lone CSV already.
  const inputs =
    report.inputs?.filter(({ kind }, _, all) => kind === 'table' || all.length > 1) ?? [];
  const histograms = correct_records ? Object.entries(report.histograms) : [];
  return [
    `Read ${count(input_records, 'row')} in ${seconds.toFixed(1)} s: ${figure(correct_records)} correct, ${figure(wrong_records)} rejected.`,
    ...section('Input', [
      ...inputs.map(({ input, rows }): Line => [input, count(rows, 'row')]),
      ...dialects.map(({ dialect, files }): Line => [count(files, 'file'), dialect]),
    ]),
    ...section(
      'Written',
      tables.map((written) => [written.table, count(written.rows, 'row') + fateOfOldRows(written)]),
    ),
    ...section(
      'Commonest reasons for rejection',
      rejections.slice(0, REASONS_SHOWN).map(({ reason, rows }) => [reason, count(rows, 'row')]),
    ),
    ...section(
      'Scores',
      histograms.map(([column, bins]) => [column, `0 ${histogram(bins)} 1`]),
    ),
    '',
    'Next',
    `  ${nextQuery(tables[0]!.table, options)}`,
  ].join('\n');
}
