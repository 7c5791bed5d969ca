// Cuts files into splits. No worker reads more of a file than its head and the ranges that it is given.
import { type EncodingFindings, UserError } from '@headrace/base';
import {
  type CsvOptions,
  csvPlanner,
  cutIntoSplits,
  cutRanges,
  encodingRanges,
  type FilePart,
  type Guess,
  guessAt,
  type JsonOptions,
  jsonPlanner,
  type OpenFile,
  type Planner,
  type Range,
  settleEncoding,
  surveyEncoding,
} from '@headrace/formats';
import { type StoredFile, storeFor } from '@headrace/io';
import {
  composite,
  flatten,
  group,
  type Job,
  type Keyed,
  type PCollection,
  reshuffle,
  splitByTag,
} from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { Receipt } from '../load/receipts';

export type Format = { csv: CsvOptions } | { json: JsonOptions };

interface Config {
  job: Job;
  pattern: string;
  format: Format;
}

const plannerFor = (format: Format): Planner<FilePart> =>
  'csv' in format ? csvPlanner(format.csv) : jsonPlanner(format.json);

const PLANNING = { doing: 'Planning' };

const spread = <Value>({ path }: StoredFile, { start }: Range, value: Value): Keyed<Value> => ({
  key: `${start} ${path}`,
  value,
});

const inOrder = <Part extends { range: Range }>(parts: Part[]): Part[] =>
  parts.toSorted((a, b) => a.range.start - b.range.start);

interface Unsurveyed {
  file: OpenFile;
  range: Range;
}
type Surveyed = Unsurveyed & { findings: EncodingFindings };

const openFiles = ownDoFn(
  'OpenFiles',
  (format: Format) => ({
    async *process(stored: StoredFile): AsyncGenerator<Keyed<Unsurveyed>> {
      const file = await plannerFor(format).open(stored);
      for (const range of encodingRanges(file)) yield spread(file, range, { file, range });
    },
  }),
  PLANNING,
);

const surveyRanges = ownDoFn(
  'SurveyEncoding',
  () => ({
    async *process({ file, range }: Unsurveyed): AsyncGenerator<Keyed<Surveyed>> {
      yield { key: file.path, value: { file, range, findings: await surveyEncoding(file, range) } };
    },
  }),
  PLANNING,
);

/** An export in several parts may have empty ones. Alone, such a file would empty its table. */
async function emptyWarning(file: StoredFile, { job, pattern }: Config): Promise<string> {
  const files = await storeFor(pattern, job.cloud).match(pattern, job.workingFolder);
  const message = `${file.name} is empty. Was the export or the copy cut short?`;
  if (files.some(({ size }) => size > file.size)) return message;
  throw new UserError(`${message} A file that means no rows holds [].`);
}

interface Unscanned {
  whole: FilePart;
  range: Range;
}
/** Only a file's first range carries `whole`. */
type Scanned = Guess & { whole?: FilePart };

interface Detected {
  /** Of the files that need no cutting. */
  splits: Keyed<FilePart>;
  ranges: Keyed<Unscanned>;
  receipts: Receipt;
}

const detectDialects = ownDoFn(
  'DetectDialects',
  (config: Config) => ({
    async *process({ value: parts }: Keyed<Surveyed[]>): AsyncGenerator<Partial<Detected>> {
      const findings = inOrder(parts).map((part) => part.findings);
      const file = await settleEncoding(parts[0]!.file, findings);
      const { splits, dialect, warnings } = await plannerFor(config.format).planWhole(file);
      if (splits.length === 0) warnings.push(await emptyWarning(file, config));
      yield { receipts: { kind: 'file', dialect, warnings } };
      for (const whole of splits) {
        const ranges = cutRanges(whole);
        if (ranges.length === 0) yield { splits: spread(file, whole, whole) };
        for (const range of ranges) yield { ranges: spread(file, range, { whole, range }) };
      }
    },
  }),
  PLANNING,
);

const scanRanges = ownDoFn(
  'ScanRanges',
  (format: Format) => ({
    async *process({ whole, range }: Unscanned): AsyncGenerator<Keyed<Scanned>> {
      const guess = await guessAt(plannerFor(format), whole, range);
      yield {
        key: whole.file.path,
        value: range.start === whole.start ? { ...guess, whole } : guess,
      };
    },
  }),
  PLANNING,
);

const cutFiles = ownDoFn(
  'CutFiles',
  (format: Format) => ({
    async *process({ value }: Keyed<Scanned[]>): AsyncGenerator<Keyed<FilePart>> {
      const guesses = inOrder(value);
      for (const split of await cutIntoSplits(plannerFor(format), guesses[0]!.whole!, guesses))
        yield spread(split.file, split, split);
    },
  }),
  PLANNING,
);

/** The splits of the files, spread over the workers. */
export function planSplits(
  files: PCollection<StoredFile>,
  config: Config,
): { splits: PCollection<FilePart>; receipts: PCollection<Receipt> } {
  const { format } = config;
  return composite('Plan', files, () => {
    const surveyed = group(surveyRanges(reshuffle(openFiles(files, format)), undefined));
    const { splits, ranges, receipts } = splitByTag<Detected>(detectDialects(surveyed, config), [
      'splits',
      'ranges',
      'receipts',
    ]);
    const cut = cutFiles(group(scanRanges(reshuffle(ranges), format)), format);
    return { splits: reshuffle(flatten([splits, cut])), receipts };
  });
}
