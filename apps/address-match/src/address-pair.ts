import { characters, count } from '@headrace/base';
import { type Cells, jaroWinkler, normalise, Rejected, sorensen } from '@headrace/transforms';
import type { AddressMatchResultsRow } from './schema.generated';

export const PAIR_COLUMNS = [
  'source_address',
  'source_city',
  'target_address',
  'target_city',
] as const;

export type AddressPair = Pick<AddressMatchResultsRow, (typeof PAIR_COLUMNS)[number]>;

/** Jaro-Winkler takes time with the square of the length. */
const MAX_FIELD_CHARACTERS = 4096;

export function toPair(cells: Cells): AddressPair | Rejected {
  for (let index = 0; index < PAIR_COLUMNS.length; index++) {
    const length = characters(cells[index]!, MAX_FIELD_CHARACTERS);
    if (length <= MAX_FIELD_CHARACTERS) continue;
    return new Rejected(
      'field too long',
      `${PAIR_COLUMNS[index]} has ${count(length, 'character')}, but the limit is ${count(MAX_FIELD_CHARACTERS, 'character')}.`,
    );
  }
  return {
    source_address: cells[0]!,
    source_city: cells[1]!,
    target_address: cells[2]!,
    target_city: cells[3]!,
  };
}

export function cleanPair(pair: AddressPair, expand: (address: string) => string): AddressPair {
  return {
    source_address: expand(normalise(pair.source_address)),
    source_city: normalise(pair.source_city),
    target_address: expand(normalise(pair.target_address)),
    target_city: normalise(pair.target_city),
  };
}

export function scorePair(pair: AddressPair): AddressMatchResultsRow {
  const { source_address, source_city, target_address, target_city } = pair;
  return {
    source_address,
    source_city,
    target_address,
    target_city,
    address_similarity: sorensen(source_address, target_address),
    city_similarity: jaroWinkler(source_city, target_city),
  };
}
