import { readEncoding } from '../csv/csv-options';
import { lineScan } from '../csv/cuts';
import { type Grammar, MAX_RECORD_BYTES } from '../csv/grammar';
import { encodingWarnings, headText } from '../csv/plan-file';
import { openText } from '../files/detect-text';
import type { TextFile } from '../files/file-text';
import type { FilePlan, Planner } from '../plan/planner';
import { detectForm } from './json-form';
import { stateAt, valueScan } from './value-cuts';
import type { ScanState } from './value-scanner';

/** A run of whole records that one worker reads. */
export interface JsonSplit {
  file: TextFile;
  /** Whether each line is a record. If not, brackets set the records apart. */
  isLines: boolean;
  isArray: boolean;
  /** Whether it is laid out as `headrace query` prints, which puts JSON values in quotes. */
  isQueryOutput: boolean;
  maxRecordBytes: number;
  /** Its first byte, and that of the next split. */
  start: number;
  end: number;
  state: ScanState;
  /** How many records it has, where its end does not tell. Left out: all that follow. */
  records?: number;
}

export interface JsonOptions {
  encoding?: string;
  /** For tests. */
  maxRecordBytes?: number;
}

/** To the CSV scanner, JSON lines are one column without quotes. */
export const lineGrammar = ({ maxRecordBytes }: JsonSplit): Grammar => ({
  delimiter: '',
  backslashEscapes: false,
  noQuotes: true,
  width: 1,
  maxRecordBytes,
});

export function jsonOptions({ encoding }: { encoding?: string }): JsonOptions {
  return { encoding: encoding === undefined ? undefined : readEncoding(encoding) };
}

/** A file of nothing but white space has no split. */
async function planWhole(file: TextFile, maxRecordBytes: number): Promise<FilePlan<JsonSplit>> {
  const empty = { splits: [], dialect: 'empty', warnings: [] };
  if (file.size === 0) return empty;
  const head = await headText(file);
  // So much white space may have records after it.
  const form = detectForm(file.name, head) ?? (head.length > 100_000 ? 'JSON objects' : undefined);
  if (!form) return empty;

  const isLines = form === 'JSON lines';
  const state = { line: 1, column: 0, isInArray: false };
  const whole: JsonSplit = {
    file,
    isLines,
    isArray: form === 'a JSON array',
    isQueryOutput: /^\ufeff?\[\r?\n\{"/.test(head),
    maxRecordBytes,
    start: 0,
    end: file.size,
    state,
  };
  return {
    splits: [whole],
    dialect: [file.gzip && 'gzip', file.encoding, form].filter(Boolean).join(', '),
    warnings: encodingWarnings(file),
  };
}

export const jsonPlanner = (options: JsonOptions): Planner<JsonSplit> => ({
  open: (stored) => openText(stored, options.encoding, 'JSON'),
  planWhole: (file) => planWhole(file, options.maxRecordBytes ?? MAX_RECORD_BYTES),
  topOf: ({ isLines, state }) => (isLines ? { start: 0, line: 1 } : { start: 0, ...state }),
  scanOf: (whole) =>
    whole.isLines
      ? lineScan(whole.file, lineGrammar(whole))
      : valueScan(whole.file, whole.isArray, whole.maxRecordBytes),
  split: (whole, entry, next) => ({
    ...whole,
    start: entry.start,
    end: next?.exit.start ?? whole.end,
    state: stateAt(entry),
    records: whole.isLines ? undefined : next?.records,
  }),
});
