import {
  type Batch,
  type Convert,
  type ErrorRow,
  type FilePart,
  type ReadOptions,
  readSplit,
  type Split,
} from '@headrace/formats';
import { composite, type doFn, type PCollection, splitByTag } from '@headrace/runtime';
import { ownDoFn, stepFailure } from '@headrace/runtime/internal';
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

type SideInputs<Sides> = { [Name in keyof Sides]: Sides[Name][] };
type NoSides = Record<never, never>;

/** What one bundle does with its splits. */
interface Reader<Part, Row, Records> {
  read(split: Part, options: ReadOptions): AsyncIterable<Batch<Row>>;
  toElement(batch: Batch<Row>): Records;
  /** What it has learnt, once the bundle ends. */
  receipts?(): Receipt[];
  from?: Input;
  keepsSources?: boolean;
}

interface Parser<Row, Records> extends Omit<Reader<Split, Row, Records>, 'read'> {
  converterFor(split: Split): Convert<Row>;
}

type Parse<Config, Sides, Records, Part = Split> = (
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

export function defineParser<Row, Records, Config, Sides = NoSides>(
  step: { name: string; isOwn: boolean },
  start: (config: Config, sideInputs: SideInputs<Sides>) => Parser<Row, Records>,
): Parse<Config, Sides, Records> {
  return defineReader<Split, Row, Records, Config, Sides>(step, (config, sideInputs) => {
    const { converterFor, ...parser } = start(config, sideInputs);
    return { ...parser, read: (split, options) => readSplit(split, converterFor(split), options) };
  });
}

/**
 * Defines the step that turns splits into a pipeline's own rows. Call it at the top of a module.
 * @param start Called once for each bundle. What it returns is called once for each split.
 */
export function csvParser<Row, Config = undefined, Sides = NoSides>(
  name: string,
  start: (config: Config, sideInputs: SideInputs<Sides>) => (split: Split) => Convert<Row>,
): Parse<Config, Sides, Row[]> {
  return defineParser<Row, Row[], Config, Sides>({ name, isOwn: false }, (config, sideInputs) => {
    const startSplit = start(config, sideInputs);
    return {
      converterFor(split) {
        const convert = startSplit(split);
        return (cells, line) => {
          try {
            return convert(cells, line);
          } catch (error) {
            throw stepFailure(error, name, { file: split.file.name, line, cells });
          }
        };
      },
      toElement: ({ records }) => records,
    };
  });
}
