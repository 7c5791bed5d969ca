import { decoderFor } from '@headrace/base';
import type { StoredFile } from '@headrace/io';
import { readEncoding } from '../csv/csv-options';
import { cutsAtLineEnds, cutsBetweenRecords } from '../csv/cuts';
import { detectText } from '../csv/detect-text';
import { readText, type TextFile } from '../csv/file-text';
import { type Grammar, MAX_RECORD_BYTES } from '../csv/grammar';
import { encodingWarnings, type FilePlan, headText, SPLIT_BYTES } from '../csv/plan-file';
import { feed } from '../csv/record-scanner';
import { detectForm } from './json-form';
import { type ScanState, ValueScanner } from './value-scanner';

/** A run of whole records that one worker reads. */
export interface JsonSplit {
  file: TextFile;
  /** Whether each line is a record. If not, brackets set the records apart. */
  isLines: boolean;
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
  splitBytes?: number;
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

type ByteLength = (text: string) => number;

async function cutLines(whole: JsonSplit, bytes: number, sizeOf: ByteLength): Promise<JsonSplit[]> {
  const { file, state } = whole;
  const top = { start: 0, firstLine: 1 };
  const cuts =
    (await cutsAtLineEnds(file, top, bytes, true)) ??
    (await cutsBetweenRecords(file, top, bytes, lineGrammar(whole), sizeOf));
  return [top, ...cuts].map(({ start, firstLine }, index) => ({
    ...whole,
    start,
    end: cuts[index]?.start ?? file.size,
    state: { ...state, line: firstLine },
  }));
}

async function cutValues(
  whole: JsonSplit,
  bytes: number,
  sizeOf: ByteLength,
): Promise<JsonSplit[]> {
  const scanner = new ValueScanner(whole.file.name, whole.state, whole.maxRecordBytes, sizeOf);
  const splits: JsonSplit[] = [];
  let [open, records, length] = [whole, 0, 0];
  for await (const _ of feed(scanner, readText(whole.file))) {
    for (let record; (record = scanner.next());) {
      records++;
      if ((length += record.text.length + 1) < bytes) continue;
      const end = scanner.offset();
      splits.push({ ...open, end, records });
      [open, records, length] = [{ ...whole, start: end, state: { ...scanner.state } }, 0, 0];
    }
  }
  return [...splits, open];
}

export function jsonOptions({ encoding }: { encoding?: string }): JsonOptions {
  return { encoding: encoding === undefined ? undefined : readEncoding(encoding) };
}

/** Detects a file's form, and cuts it into splits. A file of nothing but white space has none. */
export async function planJson(
  stored: StoredFile,
  { encoding, splitBytes = SPLIT_BYTES, maxRecordBytes = MAX_RECORD_BYTES }: JsonOptions = {},
): Promise<FilePlan<JsonSplit>> {
  const empty = { splits: [], dialect: 'empty', warnings: [] };
  if (stored.size === 0) return empty;
  const file = await detectText(stored, encoding, 'JSON');
  const head = await headText(file);
  // So much white space may have records after it.
  const form = detectForm(file.name, head) ?? (head.length > 100_000 ? 'JSON objects' : undefined);
  if (!form) return empty;

  const isLines = form === 'JSON lines';
  const state = { line: 1, column: 0, isInArray: false };
  const whole: JsonSplit = {
    file,
    isLines,
    isQueryOutput: /^\ufeff?\[\r?\n\{"/.test(head),
    maxRecordBytes,
    start: 0,
    end: file.size,
    state,
  };
  const { byteLength } = decoderFor(file.encoding);
  const isWhole = file.gzip || !byteLength || file.size <= splitBytes;
  return {
    splits: isWhole
      ? [whole]
      : await (isLines ? cutLines : cutValues)(whole, splitBytes, byteLength),
    dialect: [file.gzip && 'gzip', file.encoding, form].filter(Boolean).join(', '),
    warnings: encodingWarnings(file),
  };
}
