// BigQuery's dialect, which is a part of what ZetaSQL knows.
import type { Analyser } from './analyser';

/** ZetaSQL leaves these off by default. */
const ADDED = [
  'COLLATION_SUPPORT',
  'COLLATION_IN_WITH_RECURSIVE',
  'COLLATION_IN_EXPLICIT_CAST',
  'DIFFERENTIAL_PRIVACY',
  'DISABLE_FLOAT32',
  'ENABLE_EDIT_DISTANCE_BYTES',
  'INVERSE_TRIG_FUNCTIONS',
  'LIKE_ANY_SOME_ALL_ARRAY',
  'LIKE_ANY_SOME_ALL_SUBQUERY',
  'RELAXED_WITH_RECURSIVE',
  'TOP_LEVEL_TABLE_STATEMENTS',
];

/** What BigQuery is known to refuse. Anything in doubt stays on. */
const REMOVED = [
  'ARRAY_EQUALITY',
  'ARRAY_GREATEST_LEAST',
  'ARRAY_ORDERING',
  'BRACED_PROTO_CONSTRUCTORS',
  'FOR_UPDATE',
  'JSON_TYPE_COMPARISON',
  'MULTIWAY_UNNEST',
  'PIPE_CREATE_TABLE',
  'PIPE_EXPORT_DATA',
  'PIPE_FORK',
  'PIPE_INSERT',
  'PIPE_TEE',
  'TIMESTAMP_NANOS',
  'TIMESTAMP_PICOS',
  'UNNEST_AND_FLATTEN_ARRAYS',
];

export interface LanguageOptions {
  enabledLanguageFeatures: string[];
  [option: string]: unknown;
}

let options: LanguageOptions | undefined;

/** The `languageOptions` of every request. They allow queries, and no other statement. */
export function languageOptions(analyser: Analyser): LanguageOptions {
  if (options) return options;
  const most = analyser.call<LanguageOptions>('GetLanguageOptions', { maximumFeatures: true });
  const features = most.enabledLanguageFeatures.map((name) => name.replace('FEATURE_', ''));
  return (options = {
    ...most,
    productMode: 'PRODUCT_EXTERNAL',
    // Unless they are reserved, these pass for the alias of the table before them.
    reservedKeywords: ['QUALIFY', 'MATCH_RECOGNIZE'],
    enabledLanguageFeatures: [...features, ...ADDED]
      .filter((name) => !REMOVED.includes(name))
      .map((name) => `FEATURE_${name}`),
  });
}

/** The `options` of a request to analyse or evaluate. */
export const analyserOptions = (analyser: Analyser): object => ({
  languageOptions: languageOptions(analyser),
  errorMessageMode: 'ERROR_MESSAGE_ONE_LINE',
  defaultTimezone: 'UTC',
  pruneUnusedColumns: true,
});
