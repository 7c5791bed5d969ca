export type Severity = 'error' | 'warning';

const error = (summary: string): { severity: Severity; summary: string } => ({
  severity: 'error',
  summary,
});

/** Every rule of `schema check`. The names appear in JSON output, so they never change. */
export const CHECK_RULES = {
  'unreadable-file': error('The file is over 20 MB, or is not text in a known encoding.'),
  'invalid-json': error('The file is not valid JSON.'),
  'conflict-marker': error('A merge left its markers in the file.'),
  'file-too-deep': error('The JSON is nested more than 100 deep.'),
  'repeated-key': error('An object has the same key twice.'),
  'unknown-key': error('A key is misspelt, in the wrong letter case, or unknown.'),
  'missing-key': error('A mandatory key is absent.'),
  'wrong-value': error('A value has the wrong JSON type, or is not among those allowed.'),
  'unknown-type': error('A column type is not one of BigQuery’s.'),
  'unknown-mode': error('A mode is not NULLABLE, REQUIRED or REPEATED.'),
  'invalid-parameter': error('A pipeline parameter has a bad name, default or list of choices.'),
};

export type CheckRule = keyof typeof CHECK_RULES;
