// Pipelines in rows.
export { Decimal } from '@headrace/formats';
export { combiner, count, max, mean, min, sum } from './rows/api/aggregates';
export type { CsvInput, JsonInput, SideFile, TableInput } from './rows/api/inputs';
export type { Output } from './rows/api/outputs';
export { reject, type Rejecting } from './rows/api/reject';
export type { Rows } from './rows/api/rows';
export { timestamp } from './rows/api/timestamp';
export type { Generated } from './rows/definition';
export type { Combiner } from './rows/logic/summaries';
export { pipeline } from './rows/pipeline';
export { testView } from './rows/test-view';

// Text.
export { abbreviationExpander, type Abbreviations, parseAbbreviations } from './text/abbreviations';
export { jaroWinkler } from './text/jaro-winkler';
export { normalise } from './text/normalise';
export { sorensen } from './text/sorensen';

// The lower layer, for pipelines written on `doFn`.
export { type Cells, type ErrorRow, inferFields, Rejected } from '@headrace/formats';
export { combinePerKey } from './combine/combine-per-key';
export { extractCsv } from './csv/extract-csv';
export { extractRows } from './csv/extract-rows';
export { csvParser } from './csv/parse-csv';
export { scoreHistograms } from './load/histogram';
export { into, loadTables } from './load/load-tables';
export { readAbbreviations } from './text/read-abbreviations';
