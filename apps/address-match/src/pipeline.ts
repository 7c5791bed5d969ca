import { definePipeline } from '@headrace/runtime';
import {
  extractCsv,
  into,
  loadTables,
  readAbbreviations,
  scoreHistograms,
} from '@headrace/transforms';
import { PAIR_COLUMNS } from './address-pair';
import { summariseCities } from './cities';
import { DEFAULT_ABBREVIATIONS } from './default-abbreviations';
import { compiled, type Types } from './schema.generated';
import { parsePairs, transformPairs } from './steps';

export const addressMatch = definePipeline<Types>(compiled, (root, { job, parameters, tables }) => {
  const abbreviations = readAbbreviations(
    root,
    job,
    parameters.abbreviations ? { path: parameters.abbreviations } : { text: DEFAULT_ABBREVIATIONS },
  );
  const { records, errors, receipts } = extractCsv(root, {
    job,
    pattern: parameters.inputCsv,
    parameters,
    columns: PAIR_COLUMNS.map((name) => ({ name, required: true })),
    parse: (splits) => parsePairs(splits, undefined),
  });

  const results = transformPairs(records, abbreviations);

  loadTables({
    job,
    writes: [
      into(tables.resultsBqTable, results),
      into(tables.errorsBqTable, errors),
      ...(tables.citiesBqTable ? [into(tables.citiesBqTable, summariseCities(results))] : []),
    ],
    receipts: [receipts, scoreHistograms(results, ['address_similarity', 'city_similarity'])],
    maxRejected: parameters.maxRejected,
  });
});
