import { markedEncoding, UserError } from '@headrace/base';
import type { StoredFile } from '@headrace/io';
import { isGzip, readHead, type TextFile } from './file-text';

type Format = 'CSV' | 'JSON';

/** Its encoding is still open, unless a mark or a flag names it. */
export type OpenFile = Omit<TextFile, 'encoding'> & { encoding?: string };

const UNPACK = 'Unpack it first: only gzip is read directly.';

function binaryFormats(format: Format): [signature: RegExp, advice: string][] {
  const save = `Open it in a spreadsheet and save the sheet as CSV${format === 'CSV' ? '' : ', for csv-load'}.`;
  return [
    [
      /^504b0304/,
      `a workbook (.xlsx, .ods) or a zip archive, not ${format}. ${save} Unpack an archive first.`,
    ],
    [/^d0cf11e0/, `an Excel workbook (.xls), not ${format}. ${save}`],
    [/^255044462d/, `a PDF, not ${format}. Export the data as ${format} from its source.`],
    [/^5041523115/, `a Parquet file, not ${format}. Export the data as ${format}.`],
    [/^(28b52ffd|fd377a585a00|425a683.3141|377abcaf)/, `compressed. ${UNPACK}`],
  ];
}

const HEAD_BYTES = 4096;

export const nulBytes = (where: string): string =>
  `${where} has NUL bytes (0x00), as a binary file does, or text that was padded or damaged. ` +
  'Remove them, or pass --encoding if it is UTF-16 or UTF-32. ' +
  "For example: tr -d '\\000' < FILE > clean.csv";

function refuseBinary(
  name: string,
  head: Buffer,
  encoding: string | undefined,
  format: Format,
): void {
  const hex = head.toString('hex', 0, 8);
  const advice = binaryFormats(format).find(([signature]) => signature.test(hex))?.[1];
  if (advice) throw new UserError(`${name} is ${advice}`);
  if (/^UTF-(16|32)/.test(encoding ?? '')) return;
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (controls > Math.max(3, head.length / 32)) {
    if (head.filter((byte) => byte === 0).length * 2 > controls)
      throw new UserError(nulBytes(name));
    throw new UserError(`${name} is a binary file, not ${format}. Export the data as ${format}.`);
  }
}

/** Finds a file's compression, and refuses what is not text. */
export async function openText(
  stored: StoredFile,
  chosenEncoding?: string,
  format: Format = 'CSV',
): Promise<OpenFile> {
  if (stored.size === 0) {
    // Among other files of JSON, an empty one is a part of an export that got no rows.
    if (format === 'JSON') return { ...stored, gzip: false, encoding: 'UTF-8' };
    throw new UserError(`${stored.name} is empty (0 bytes). Was the export or the copy cut short?`);
  }
  const storedHead = await readHead({ ...stored, gzip: false }, HEAD_BYTES);
  const file = { ...stored, gzip: isGzip(storedHead) };
  const head = file.gzip ? await readHead(file, HEAD_BYTES) : storedHead;

  // What a file says of itself outranks the flag, which may be meant for another file of the glob.
  const known = markedEncoding(head) ?? chosenEncoding?.replace(/^UTF-(16|32)$/, '$&LE');
  refuseBinary(file.name, head, known, format);
  return { ...file, encoding: known };
}
