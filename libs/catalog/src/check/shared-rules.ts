// Rules that tables, datasets and buckets have in common.
import { characters, quote } from '@headrace/base';
import type { Report } from '../model/findings';

const MAX_LABELS = 64;
const LABEL_KEY = /^[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\p{Lm}\p{M}\p{N}_-]{0,62}$/u;
const LABEL_VALUE = /^[\p{Ll}\p{Lo}\p{Lm}\p{M}\p{N}_-]{0,63}$/u;
const LABEL_CHARACTERS = 'lower-case letters, digits, _ and -';

export function checkLabels(
  labels: Record<string, string> = {},
  report: Report,
  asciiKeys = false,
): void {
  const entries = Object.entries(labels);
  if (entries.length > MAX_LABELS) {
    report(
      'invalid-label',
      ['labels'],
      `There are ${entries.length} labels, but the limit is ${MAX_LABELS}. Remove some.`,
    );
  }
  for (const [key, value] of entries) {
    if (!LABEL_KEY.test(key) || (asciiKeys && /[^\w-]/.test(key))) {
      const message = `${quote(key)} is not a label key. Use 1 to 63 ${asciiKeys ? 'ASCII ' : ''}${LABEL_CHARACTERS}, with a letter first.`;
      report('invalid-label', ['labels', key], message, 'key');
    }
    if (!LABEL_VALUE.test(value)) {
      report(
        'invalid-label',
        ['labels', key],
        `${quote(value)} is not a label value. Use up to 63 ${LABEL_CHARACTERS}.`,
      );
    }
  }
}

export function checkDescription(description = '', report: Report): void {
  if (characters(description, 16_384) <= 16_384) return;
  const message = `The description has ${characters(description)} characters, but the limit is 16,384. Shorten it.`;
  report('description-too-long', ['description'], message);
}

export function checkExpiry(expirationTime: number | undefined, report: Report): void {
  if ((expirationTime ?? 1) >= 1) return;
  const message = `expirationTime is ${expirationTime}, but must be milliseconds since 1970. Remove it to keep the table.`;
  report('invalid-setting', ['expirationTime'], message);
}
