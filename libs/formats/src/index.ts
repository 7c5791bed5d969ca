export { type Batch, BATCH_ROWS, type ReadOptions, type Source } from './batches/batches';
export { type Notice, noticeWarnings } from './batches/notices';
export { type ErrorRow, Rejected } from './batches/rejected';
export {
  type CellFlags,
  chosenConvention,
  conventionWarnings,
  settleConventions,
} from './cells/conventions';
export { type CurrencySighting, currencyWatcher } from './cells/currencies';
export { defaultValues } from './cells/default-values';
export { type Evidence, mergeEvidence, observe, openQuestion } from './cells/evidence';
export { cellConverter, rowConverter, type TableRow } from './cells/row-converter';
export type { Convention } from './cells/scalars';
export {
  type CsvOptions,
  csvOptions,
  type CsvParameters,
  type WantedColumn,
} from './csv/csv-options';
export { csvPlanner, type Split } from './csv/plan-file';
export { type Convert, readSplit } from './csv/read-split';
export type { Cells } from './csv/row-reader';
export { exportLines } from './exports/export-lines';
export { readExport } from './exports/read-export';
export { rowValues } from './exports/row-values';
export { type ExportSplit, exportSplits } from './exports/splits';
export { blockCount, blockDigests, contentDigest } from './files/content-digest';
export type { OpenFile } from './files/detect-text';
export { inferFields, inferTable } from './infer/infer-fields';
export {
  type Findings,
  MOST_UNKNOWN_KEYS,
  objectConverter,
  type ObjectRules,
  type UnknownKey,
} from './json/object-converter';
export { type JsonOptions, jsonOptions, jsonPlanner, type JsonSplit } from './json/plan-json';
export { readJson } from './json/read-json';
export { outputChecker } from './output/output-checker';
export type { Guess } from './plan/passages';
export { cutIntoSplits, cutRanges, type FilePart, guessAt, type Planner } from './plan/planner';
export type { Range } from './plan/ranges';
export { encodingRanges, settleEncoding, surveyEncoding } from './plan/survey-encoding';
export { checksJudge } from './rules/checks-judge';
export { Decimal } from './values/decimal';
export { pack, Packer } from './values/pack';
export { isPlainObject, type Row, rowMaker } from './values/row';
export { unpack } from './values/unpack';
