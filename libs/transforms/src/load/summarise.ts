import { noticeWarnings } from '@headrace/formats';
import type { Load } from '@headrace/io';
import type { Destination, RunReport } from '@headrace/runtime';
import { gatheredWarnings } from './gathered-warnings';
import { type Input, ofKind, type Receipt, type RejectionCount } from './receipts';

export const sum = (items: readonly { rows: number }[]): number =>
  items.reduce((total, { rows }) => total + rows, 0);

export const countRead = (receipts: readonly Receipt[]): number =>
  ofKind(receipts, 'rows').reduce(
    (total, { correct, rejections }) => total + correct + sum(rejections),
    0,
  );

function countInputs(receipts: readonly Receipt[]): Pick<RunReport, 'inputs'> {
  const inputs = new Map<string, Input & { rows: number }>();
  for (const receipt of ofKind(receipts, 'rows')) {
    const { from } = receipt;
    if (from)
      inputs.set(from.input, {
        ...from,
        rows: (inputs.get(from.input)?.rows ?? 0) + countRead([receipt]),
      });
  }
  return inputs.size
    ? { inputs: [...inputs.keys()].sort().map((input) => inputs.get(input)!) }
    : {};
}

export function countRejections(receipts: readonly Receipt[]): RejectionCount[] {
  const byReason = new Map<string, RejectionCount>();
  for (const rejection of ofKind(receipts, 'rows', 'rejected').flatMap(
    ({ rejections }) => rejections,
  )) {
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
      'If the quote is a mistake, pass --quoted-line-breaks no. If quotes are plain characters in this file, pass --no-quotes.',
  ];
}

export function loadsFor(
  destinations: readonly Destination[],
  receipts: readonly Receipt[],
): Load[] {
  return destinations.map((destination) => {
    const shards = ofKind(receipts, 'shard').filter(({ table }) => table === destination.table.id);
    const partitions = shards.flatMap((shard) => shard.partitions ?? []);
    return {
      ...destination,
      shards: shards.map(({ path }) => path),
      rows: sum(shards),
      partitions,
      files: ofKind(receipts, 'files').flatMap(({ tables, loaded }) =>
        tables.includes(destination.table.id) ? loaded : [],
      ),
    };
  });
}

export function summarise(
  loads: readonly Pick<Load, 'table' | 'rows'>[],
  receipts: readonly Receipt[],
): RunReport {
  const rejections = countRejections(receipts);
  const read = countRead(receipts);
  const histograms: RunReport['histograms'] = {};
  for (const { column, bins } of ofKind(receipts, 'histogram')) {
    histograms[column] = bins.map((rows, bin) => rows + (histograms[column]?.[bin] ?? 0));
  }
  const skipped = ofKind(receipts, 'files').flatMap((files) =>
    files.skipped ? [files.skipped] : [],
  );
  const files = ofKind(receipts, 'file');
  const dialects = new Map<string, number>();
  for (const { dialect } of files) dialects.set(dialect, (dialects.get(dialect) ?? 0) + 1);

  return {
    input_records: read,
    // A step that makes several rows of one can reject more than were read.
    correct_records: Math.max(0, read - sum(rejections)),
    wrong_records: sum(rejections),
    ...countInputs(receipts),
    ...(skipped.length > 0 && { skipped_files: skipped.flat().sort() }),
    tables: loads.map(({ table, rows }) => ({ table: table.id, rows })),
    rejections: rejections.map(({ reason, rows }) => ({ reason, rows })),
    histograms,
    dialects: [...dialects.keys()]
      .sort()
      .map((dialect) => ({ dialect, files: dialects.get(dialect)! })),
    warnings: [
      ...[...new Set(files.flatMap(({ warnings }) => warnings))].sort(),
      ...[...new Set(ofKind(receipts, 'warning').map(({ warning }) => warning))].sort(),
      ...noticeWarnings(ofKind(receipts, 'notice').map(({ notice }) => notice)),
      ...gatheredWarnings(receipts),
      ...suspectWarning(receipts),
    ],
  };
}
