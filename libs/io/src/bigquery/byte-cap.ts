import { quote, UsageError } from '@headrace/base';

const PREFIXES = 'KMGTP';
const SIZE = /^((?:\d+\.?\d*|\.\d+)(?:E\+?\d+)?) *(?:([KMGTP])(I?)B?|B|BYTES?)?$/;

/** Reads `--max-bytes-billed`. A GB is 1000³ bytes and a GiB 1024³. Undefined means no limit. */
export function parseByteCap(text: string): number | undefined {
  const given = text.trim().toUpperCase();
  if (/^(NONE|UNLIMITED|NO.?LIMIT|OFF)$/.test(given)) return undefined;
  // With a unit, a comma could as well be a decimal mark.
  const plain = /^\d{1,3}([,_]\d{3})+$/.test(given) ? given.replace(/\D/g, '') : given;
  const [, number, prefix, binary] = SIZE.exec(plain) ?? [];
  const unit = prefix ? (binary ? 1024 : 1000) ** (PREFIXES.indexOf(prefix) + 1) : 1;
  const bytes = Math.round(Number(number) * unit);
  // BigQuery would take 0 for no limit.
  if (bytes >= 1 && bytes < 2 ** 63) return bytes;
  throw new UsageError(
    `--max-bytes-billed is ${quote(text)}, but must be a size above 0 such as 10GB, 1.5TiB or 5000000000, or "none" for no limit.`,
  );
}

/** Rounded up, so that it can be given as a limit. */
function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), PREFIXES.length);
  const unit = power ? `${PREFIXES[power - 1]}iB` : 'B';
  return `${Math.ceil((bytes / 1024 ** power) * 100) / 100}${unit}`;
}

export const raiseTheCap = (to = 'SIZE'): string =>
  `Select fewer columns or partitions, or raise the limit with --max-bytes-billed ${to} ("none" lifts it).`;

export const overTheCap = (estimate: number, cap: number): string =>
  `The query would read ${sizeText(estimate)}, but the limit is ${sizeText(cap)}, so it was not run. LIMIT does not lower what is billed.\n` +
  // BigQuery bills whole megabytes, and at least ten.
  raiseTheCap(sizeText(estimate + 10 * 2 ** 20));
