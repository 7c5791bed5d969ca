// The step that reads splits of any format, and counts their rows.
import type { Batch, ErrorRow, FilePart, ReadOptions } from '@headrace/formats';
import { composite, type doFn, type PCollection, splitByTag } from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import { type Input, type Receipt, RowTally } from '../load/receipts';

/** Every data row is in `records` or in `errors`. */
export type Extracted<Records> = {
  records: PCollection<Records>;
  errors: PCollection<ErrorRow[]>;
  /** The counts, for the commit. */
  receipts: PCollection<Receipt>;
};

/** Rows travel in batches. */
export type Parsed<Row> = Extracted<Row[]>;

interface Outputs<Records> {
  records: Records;
  errors: ErrorRow[];
  receipts: Receipt;
}

export type SideInputs<Sides> = { [Name in keyof Sides]: Sides[Name][] };
export type NoSides = Record<never, never>;

/** What one bundle does with its splits. */
export interface Reader<Part, Row, Records> {
  read(split: Part, options: ReadOptions): AsyncIterable<Batch<Row>>;
  toElement(batch: Batch<Row>): Records;
  /** What it has learnt, once the bundle ends. */
  receipts?(): Receipt[];
  from?: Input;
  keepsSources?: boolean;
}

export type Parse<Config, Sides, Records, Part> = (
  ...inputs: Parameters<ReturnType<typeof doFn<Config, Part, unknown, Sides>>>
) => Extracted<Records>;

export function defineReader<Part extends FilePart, Row, Records, Config, Sides = NoSides>(
  { name, isOwn }: { name: string; isOwn: boolean },
  start: (config: Config, sideInputs: SideInputs<Sides>) => Reader<Part, Row, Records>,
): Parse<Config, Sides, Records, Part> {
  const parse = ownDoFn<Config, Part, Partial<Outputs<Records>>, Sides>(
    name,
    (config, { count, progress, sideInputs }) => {
      const tally = new RowTally();
      const { read, toElement, receipts, from, keepsSources } = start(config, sideInputs);
      return {
        async *process(split) {
          const size = split.end - (split.file.gzip ? 0 : split.start);
          let unread = size;
          const onRead = (bytes: number): void => {
            count('read_kib', Math.round(Math.min(bytes, unread) / 1024));
            unread = Math.max(0, unread - bytes);
            progress(1 - unread / size);
          };
          for await (const batch of read(split, {
            onRead,
            keepsSources,
          })) {
            const { records, errors } = batch;
            count('input_records', records.length + errors.length);
            count('correct_records', records.length);
            count('wrong_records', errors.length);
            tally.add(batch);
            for (const notice of batch.notices ?? [])
              yield { receipts: { kind: 'notice', notice } };
            if (records.length) yield { records: toElement(batch) };
            if (errors.length) yield { errors: errors.map(({ row }) => row) };
          }
        },
        finish: () =>
          [tally.receipt(from), ...(receipts?.() ?? [])].map((receipt) => ({ receipts: receipt })),
      };
    },
    { isOwn, doing: 'Reading' },
  );

  return (splits, config, ...sides) =>
    composite('Parse', { splits, ...sides[0] }, () =>
      splitByTag<Outputs<Records>>(parse(splits, config, ...sides), [
        'records',
        'errors',
        'receipts',
      ]),
    );
}
