import { count, printable, UserError } from '@headrace/base';
import type { Load } from '@headrace/io';
import type { Destination, RunReport } from '@headrace/runtime';
import type { Receipt, RejectionCount } from './receipts';

const sum = (items: readonly { rows: number }[]): number =>
  items.reduce((total, { rows }) => total + rows, 0);

function ofKind<Kind extends Receipt['kind']>(
  receipts: readonly Receipt[],
  kind: Kind,
): Extract<Receipt, { kind: Kind }>[] {
  return receipts.filter(
    (receipt): receipt is Extract<Receipt, { kind: Kind }> => receipt.kind === kind,
  );
}

function countRejections(receipts: readonly Receipt[]): RejectionCount[] {
  const byReason = new Map<string, RejectionCount>();
  for (const rejection of ofKind(receipts, 'rows').flatMap(({ rejections }) => rejections)) {
    const known = byReason.get(rejection.reason) ?? { ...rejection, rows: 0 };
    byReason.set(known.reason, { ...known, rows: known.rows + rejection.rows });
  }
  return [...byReason.values()].sort((a, b) => b.rows - a.rows || (a.reason < b.reason ? -1 : 1));
}

function suspectWarning(receipts: readonly Receipt[]): string[] {
  const suspect = ofKind(receipts, 'rows').find((receipt) => receipt.suspect)?.suspect;
  if (!suspect) return [];
  return [
    `${suspect.file}, line ${suspect.line}: a quoted field spans lines that would be rows too, and was read as one value. ` +
      'If the quote is a mistake, pass --quoted-line-breaks no.',
  ];
}

export function loadsFor(
  destinations: readonly Destination[],
  receipts: readonly Receipt[],
): Load[] {
  return destinations.map((destination) => {
    const shards = ofKind(receipts, 'shard').filter(({ table }) => table === destination.table.id);
    return { ...destination, shards: shards.map(({ path }) => path), rows: sum(shards) };
  });
}

export function summarise(loads: readonly Load[], receipts: readonly Receipt[]): RunReport {
  const rejections = countRejections(receipts);
  const correct = ofKind(receipts, 'rows').reduce((total, receipt) => total + receipt.correct, 0);
  const histograms: RunReport['histograms'] = {};
  for (const { column, bins } of ofKind(receipts, 'histogram')) {
    histograms[column] = bins.map((rows, bin) => rows + (histograms[column]?.[bin] ?? 0));
  }
  const files = ofKind(receipts, 'file');
  const dialects = new Map<string, number>();
  for (const { dialect } of files) dialects.set(dialect, (dialects.get(dialect) ?? 0) + 1);

  return {
    input_records: correct + sum(rejections),
    correct_records: correct,
    wrong_records: sum(rejections),
    tables: loads.map(({ table, rows }) => ({ table: table.id, rows })),
    rejections: rejections.map(({ reason, rows }) => ({ reason, rows })),
    histograms,
    dialects: [...dialects.keys()]
      .sort()
      .map((dialect) => ({ dialect, files: dialects.get(dialect)! })),
    warnings: [
      ...[...new Set(files.flatMap(({ warnings }) => warnings))].sort(),
      ...suspectWarning(receipts),
    ],
  };
}

/** Stops a run whose input is so bad that the tables are better left as they are. */
export function refuseTooManyRejected(
  report: RunReport,
  receipts: readonly Receipt[],
  maxPercent = 100,
): void {
  const { input_records: input, wrong_records: wrong } = report;
  const isAll = wrong > 0 && wrong === input;
  // Rounded, so that 7 of 1,000 is not more than 0.7 percent.
  const percent = Number(((wrong * 100) / (input || 1)).toPrecision(12));
  if (!isAll && percent <= maxPercent) return;

  const cause = isAll
    ? `Every row was rejected (${count(input, 'row')})`
    : `${wrong} of ${count(input, 'row')} were rejected (${Number(percent.toPrecision(3))}%), more than --max-rejected ${maxPercent}`;
  const examples = countRejections(receipts)
    .slice(0, 3)
    .map(({ rows, example }) =>
      printable(
        `  ${count(rows, 'row')} like ${example.file}, line ${example.line_number}: ${example.error}`,
      ),
    );
  throw new UserError([`${cause}, so no table was changed.`, ...examples].join('\n'));
}
