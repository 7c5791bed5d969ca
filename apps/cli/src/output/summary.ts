import { count, figure, printable } from '@headrace/base';
import { camelCase, PLACE_PARAMETERS } from '@headrace/catalog';
import { namesBigQuery } from '@headrace/io';
import type { RunReport } from '@headrace/runtime';
import { shellWord } from './shell-word';
import { replacedPart } from './words';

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

function fateOfOldRows(written: RunReport['tables'][0]): string {
  const { write, rows_before, rows_replaced } = written;
  if (rows_before === undefined) return '';
  // An approved change to the table itself can empty it, however the run writes.
  const keepsAll = !rows_replaced;
  if (written.rows_updated !== undefined && keepsAll)
    return `, merged into the ${figure(rows_before)} that it had: ${figure(written.rows_inserted!)} new, ${figure(written.rows_updated)} updated`;
  if (rows_before === 0) return '; it had none';
  if (write === 'append' && keepsAll) return `, added to the ${figure(rows_before)} that it had`;
  if (rows_replaced === 0) return `, beside the ${figure(rows_before)} that it had`;
  const replaced = rows_replaced === undefined ? 'any' : `the ${figure(rows_replaced)}`;
  const part = replacedPart(written);
  return `, which replaced ${replaced} that it had${part === undefined ? '' : ` for ${part}`}`;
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
  if (Number.isNaN(input_records))
    return `${report.dry_run ? 'Done' : 'Committed'} in ${seconds.toFixed(1)} s.`;
  // The first line has the rows of a lone CSV already.
  const inputs =
    report.inputs?.filter(({ kind }, _, all) => kind === 'table' || all.length > 1) ?? [];
  const skipped = report.skipped_files ?? [];
  const histograms = correct_records ? Object.entries(report.histograms) : [];
  return [
    `Read ${count(input_records, 'row')} in ${seconds.toFixed(1)} s: ${figure(correct_records)} correct, ${figure(wrong_records)} rejected.`,
    ...section('Input', [
      ...inputs.map(({ input, rows }): Line => [input, count(rows, 'row')]),
      ...dialects.map(({ dialect, files }): Line => [count(files, 'file'), dialect]),
      ...(skipped.length
        ? [[count(skipped.length, 'file'), 'skipped, having come before'] as Line]
        : []),
    ]),
    ...section(
      report.dry_run ? 'A real run would have written' : 'Written',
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
    ...(report.dry_run
      ? ['This was a dry run. No table was changed.']
      : ['Next', `  ${nextQuery(tables[0]!.table, options)}`]),
  ].join('\n');
}
