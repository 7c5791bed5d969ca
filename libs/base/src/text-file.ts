import { isAscii } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { decoderFor, UNDECODABLE } from './decoders';
import { EncodingSurvey } from './encoding';
import { explainFileError, UserError } from './errors';
import { countLineBreaks } from './lines';

/**
 * Decodes a small file in any usual encoding, without its byte-order mark.
 * @param onGuess Told, in a sentence, when the encoding is a guess.
 */
export function decodeText(bytes: Buffer, name: string, onGuess?: (guess: string) => void): string {
  // Zero bytes may mean UTF-16.
  if (isAscii(bytes) && !bytes.includes(0)) return bytes.toString('latin1');
  const survey = new EncodingSurvey();
  survey.read(bytes);
  const verdict = survey.verdict();
  const refuse = (before: string, problem: string): UserError =>
    new UserError(`${name}, line ${countLineBreaks(before) + 1}: ${problem}. Save it as UTF-8.`);
  if ('doubt' in verdict) throw refuse(bytes.toString('latin1', 0, verdict.offset), verdict.doubt);

  if (verdict.guess) onGuess?.(`${name} ${verdict.guess}`);
  const decoder = decoderFor(verdict.name);
  const text = decoder.write(bytes) + decoder.end();
  if (!text.isWellFormed()) {
    throw refuse(text.slice(0, text.search(UNDECODABLE)), `the text is not valid ${verdict.name}`);
  }
  return text.replace(/^\ufeff/, '');
}

/** Lent to one reader at a time: a new buffer for each of a thousand files costs more than reading them. */
let spare: Buffer | undefined;
const SPARE_BYTES = 1 << 20;

/**
 * Calls `use` with the bytes of a small file, which it must not keep. A file over `limitMB` is
 * refused without being read to its end.
 */
export function withFileBytes<T>(path: string, limitMB: number, use: (bytes: Buffer) => T): T {
  const lent = spare ?? Buffer.allocUnsafe(SPARE_BYTES);
  spare = undefined;
  let [buffer, size] = [lent, 0];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let more; (more = readSync(descriptor, buffer, size, buffer.length - size, null));) {
      size += more;
      if (size > limitMB * 1e6)
        throw new UserError(`${path} is larger than the limit of ${limitMB} MB.`);
      if (size === buffer.length) buffer = Buffer.concat([buffer], size * 2);
    }
  } catch (error) {
    throw explainFileError(error, 'read', path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  const result = use(buffer.subarray(0, size));
  spare = lent;
  return result;
}

/** Reads a small text file, in any usual encoding. */
export const readTextFile = (path: string, limitMB: number): string =>
  withFileBytes(path, limitMB, (bytes) => decodeText(bytes, path));
