// Warnings that only the receipts of all bundles together can give.
import { count, listOf, quote } from '@headrace/base';
import { MOST_UNKNOWN_KEYS } from '@headrace/formats';
import { byPlace, ofKind, type Receipt } from './receipts';

function groups<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const byKey = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key)!.push(item);
  }
  return [...byKey.values()];
}

function mixedCurrencies(receipts: readonly Receipt[]): string[] {
  const sightings = ofKind(receipts, 'currency').sort(byPlace);
  return groups(sightings, ({ from, column }) => JSON.stringify([from, column])).flatMap(
    (inColumn) => {
      const firsts = groups(inColumn, ({ sign }) => sign).map(([first]) => first!);
      if (firsts.length < 2) return [];
      const values = firsts.map(({ text, file, line }) => `${quote(text)} (${file}, line ${line})`);
      return `Column ${firsts[0]!.column} mixes currencies, and only the numbers were kept: ${listOf(values)}. Give the currency a column of its own, or make this one a STRING.`;
    },
  );
}

function flaggedRows(receipts: readonly Receipt[]): string[] {
  return groups(ofKind(receipts, 'flagged'), ({ step }) => step).map((parts) => {
    const total = parts.reduce((all, { rows }) => all + rows, 0);
    const [first] = parts.flatMap((part) => part.first ?? []).sort(byPlace);
    const where = first
      ? ` (${total > 1 ? 'first in ' : ''}${first.file}, line ${first.line})`
      : '';
    return `${count(total, 'row')}${where}: ${parts[0]!.message}`;
  });
}

function unknownKeys(receipts: readonly Receipt[]): string[] {
  const firsts = groups(ofKind(receipts, 'unknown key').sort(byPlace), ({ key }) => key);
  if (firsts.length === 0) return [];
  const named = firsts
    .slice(0, MOST_UNKNOWN_KEYS)
    .map(([first]) => `${quote(first!.key)} (${first!.file}, line ${first!.line})`);
  if (firsts.length > named.length) named.push('others');
  return [`Keys that are no column were ignored: ${listOf(named, 'and', Infinity)}.`];
}

export const gatheredWarnings = (receipts: readonly Receipt[]): string[] =>
  [...mixedCurrencies(receipts), ...flaggedRows(receipts), ...unknownKeys(receipts)].sort();
