import { combinePerKey } from '@headrace/transforms';
import type { AddressMatchCitiesRow, AddressMatchResultsRow } from './schema.generated';

// A sum of doubles depends on the order of its terms, and so on the runner. Scores are added as
// whole numbers of this unit instead, which is exact.
const UNITS = 2 ** 80;
const inUnits = (score: number): bigint => BigInt(Math.round(score * UNITS));

interface Total {
  pairs: number;
  address: bigint;
  city: bigint;
}

const merge = (a: Total, b: Total): Total => ({
  pairs: a.pairs + b.pairs,
  address: a.address + b.address,
  city: a.city + b.city,
});

/** The number of pairs and their mean scores, for each source city. */
export const summariseCities = combinePerKey<AddressMatchResultsRow, Total, AddressMatchCitiesRow>(
  'Cities',
  {
    keyOf: (row) => row.source_city,
    start: () => ({ pairs: 0, address: 0n, city: 0n }),
    add: (total, row) =>
      merge(total, {
        pairs: 1,
        address: inUnits(row.address_similarity),
        city: inUnits(row.city_similarity),
      }),
    merge,
    finish: (source_city, { pairs, address, city }): AddressMatchCitiesRow => ({
      source_city,
      pairs,
      mean_address_similarity: Number(address / BigInt(pairs)) / UNITS,
      mean_city_similarity: Number(city / BigInt(pairs)) / UNITS,
    }),
  },
);
