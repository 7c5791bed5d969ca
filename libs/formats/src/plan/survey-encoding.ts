// A file's encoding is judged on all its bytes. Each worker looks at one range of them.
import {
  countLineBreaks,
  type EncodingFindings,
  EncodingSurvey,
  encodingVerdict,
  UserError,
} from '@headrace/base';
import type { OpenFile } from '../files/detect-text';
import { readBytes, type TextFile } from '../files/file-text';
import { type Range, rangesOf, SPLIT_BYTES } from './ranges';

/** The findings of all ranges meet in one worker's memory. */
const MOST_RANGES = 256;
const EDGE_BYTES = 1 << 16;

/** A file that need not or cannot be shared has one range. */
export function encodingRanges(file: OpenFile, splitBytes = SPLIT_BYTES): Range[] {
  const isWhole = file.gzip || file.encoding !== undefined;
  const length = isWhole ? Infinity : Math.max(splitBytes, Math.ceil(file.size / MOST_RANGES));
  return rangesOf({ start: 0, end: file.size }, length);
}

/** The nearest place from `offset` on that cuts no value in two, or at least no character. */
async function edgeNear(file: OpenFile, offset: number): Promise<number> {
  if (offset === 0 || offset === file.size) return offset;
  const end = Math.min(offset + EDGE_BYTES, file.size);
  let text = '';
  for await (const chunk of readBytes(file, { start: offset, end }))
    text += chunk.toString('latin1');
  const separator = text.search(/[;\t|"\r\n]/);
  if (separator >= 0) return offset + separator + 1;
  return end === file.size ? end : offset + Math.max(0, text.search(/[^\x80-\xbf]/));
}

export async function surveyEncoding(file: OpenFile, range: Range): Promise<EncodingFindings> {
  if (file.encoding !== undefined) return new EncodingSurvey().findings();
  const [start, end] = [await edgeNear(file, range.start), await edgeNear(file, range.end)];
  const survey = new EncodingSurvey(start);
  for await (const chunk of start < end ? readBytes(file, { start, end }) : []) {
    survey.read(chunk);
    if (survey.isSettled) break;
  }
  return survey.findings();
}

async function lineAt(file: OpenFile, offset: number): Promise<number> {
  let [line, left, last] = [1, offset, ''];
  for await (const chunk of readBytes(file)) {
    const text = chunk.toString('latin1', 0, Math.min(left, chunk.length));
    line += countLineBreaks(last + text) - countLineBreaks(last);
    last = text.slice(-1);
    if ((left -= chunk.length) <= 0) break;
  }
  return line;
}

/** @param findings Those of all its ranges, in their order. */
export async function settleEncoding(
  file: OpenFile,
  findings: readonly EncodingFindings[],
): Promise<TextFile> {
  if (file.encoding !== undefined) return { ...file, encoding: file.encoding };
  const verdict = encodingVerdict(findings);
  if ('name' in verdict) return { ...file, encoding: verdict.name, guess: verdict.guess };
  throw new UserError(
    `${file.name}, line ${await lineAt(file, verdict.offset)}: ${verdict.doubt}. ` +
      'Name the encoding with --encoding, such as utf-8, windows-1252, windows-1251 or macintosh. ' +
      'Rows that do not decode then go to the errors table.',
  );
}

/** All of it in one process. */
export async function withEncoding(file: OpenFile, splitBytes = Infinity): Promise<TextFile> {
  const findings: EncodingFindings[] = [];
  for (const range of encodingRanges(file, splitBytes))
    findings.push(await surveyEncoding(file, range));
  return settleEncoding(file, findings);
}
