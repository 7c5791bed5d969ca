import { child, namesOf, type SyntaxNode } from '../analyser/syntax';

export const isCall = ({ kind }: SyntaxNode): boolean => kind === 'FunctionCall';
export const calledName = (call: SyntaxNode): string => namesOf(child(call, 'function')).join('.');

/** The analyser's functions that BigQuery's reference does not list. */
export const NOT_IN_BIGQUERY = new RegExp(
  `^(${[
    'ARRAY_(AVG|SUM|MIN|MAX|FIND|FIND_ALL|OFFSETS?|ZIP|IS_DISTINCT|(REMOVE_)?(FIRST|LAST)_N)',
    '(LAX_)?((BOOL|INT64|FLOAT32|FLOAT64|STRING)_ARRAY|FLOAT32)',
    '(APPROX_)?DOT_PRODUCT|APPROX_(COSINE|EUCLIDEAN)_DISTANCE|MANHATTAN_DISTANCE|L[12]_NORM',
    'PI(_NUMERIC|_BIGNUMERIC)?|APPLY|FLATTEN|NEW_UUID|ELEMENTWISE_(SUM|AVG)|SPLIT_SUBSTR',
    'TIMESTAMP_FROM_UNIX_(SECONDS|MILLIS|MICROS)|ZSTD_\\w+',
  ].join('|')})$`,
  'i',
);

/** For suggestions. A name one letter from one of these is more likely a slip than a new function. */
export const COMMON_FUNCTIONS = `ANY_VALUE ARRAY_AGG ARRAY_LENGTH AVG COALESCE CONCAT COUNT COUNTIF
  CURRENT_DATE CURRENT_TIMESTAMP DATE DATE_ADD DATE_DIFF DATE_SUB DATE_TRUNC FORMAT_DATE GREATEST
  IFNULL JSON_VALUE LEAST LENGTH LOWER MAX MIN NULLIF PARSE_DATE REGEXP_CONTAINS REGEXP_EXTRACT
  REGEXP_REPLACE REPLACE ROUND ROW_NUMBER SAFE_DIVIDE SPLIT STRING_AGG SUBSTR SUM TIMESTAMP
  TIMESTAMP_DIFF TIMESTAMP_TRUNC TRIM UPPER`.split(/\s+/);
