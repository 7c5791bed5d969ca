import { composite, doFn, type PCollection } from '@headrace/runtime';
import { abbreviationExpander, type Abbreviations, csvParser } from '@headrace/transforms';
import { type AddressPair, cleanPair, scorePair, toPair } from './address-pair';
import type { AddressMatchResultsRow } from './schema.generated';

export const parsePairs = csvParser('ParsePairs', () => () => toPair);

export const cleanPairs = doFn<
  undefined,
  AddressPair[],
  AddressPair[],
  { abbreviations: Abbreviations }
>('Clean', (_, { sideInputs }) => {
  const expand = abbreviationExpander(sideInputs.abbreviations[0]!);
  return { process: (pairs) => [pairs.map((pair) => cleanPair(pair, expand))] };
});

export const scorePairs = doFn('Score', () => ({
  process: (pairs: AddressPair[]) => [pairs.map(scorePair)],
}));

export function transformPairs(
  pairs: PCollection<AddressPair[]>,
  abbreviations: PCollection<Abbreviations>,
): PCollection<AddressMatchResultsRow[]> {
  return composite('Transform', { pairs, abbreviations }, () =>
    scorePairs(cleanPairs(pairs, undefined, { abbreviations }), undefined),
  );
}
