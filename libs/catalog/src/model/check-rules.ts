export type Severity = 'error' | 'warning';

interface RuleInfo {
  severity: Severity;
  summary: string;
}

const error = (summary: string): RuleInfo => ({ severity: 'error', summary });
const warning = (summary: string): RuleInfo => ({ severity: 'warning', summary });

/**
 * Every rule of `schema check`. The names appear in JSON output, so they never change.
 * What BigQuery's documentation leaves unsure is a warning.
 */
export const CHECK_RULES = {
  'unreadable-file': error('The file is over 20 MB, or is not text in a known encoding.'),
  'invalid-json': error('The file is not valid JSON.'),
  'conflict-marker': error('A merge left its markers in the file.'),
  'file-too-deep': error('The JSON is nested more than 100 deep.'),
  'misplaced-file': error('A file in the catalog lies where nothing reads it.'),
  'repeated-key': error('An object has the same key twice.'),
  'unknown-key': error('A key is misspelt, in the wrong letter case, or unknown.'),
  'missing-key': error('A mandatory key is absent.'),
  'wrong-value': error('A value has the wrong JSON type, or is not among those allowed.'),
  'unmanaged-key': warning('A BigQuery setting that the stack does not, or may not, apply.'),
  'refused-key': error(
    'A catalog has a snapshot, a legacy view or a setting that its stack cannot apply, and would drop.',
  ),
  'not-judged': warning(
    'Columns in a form that is not read, such as YAML, a wrapper’s own keys, or SQL outside `views/`.',
  ),
  'non-canonical': warning(
    'A form that makes Terraform replace or update the table on every plan, unless Headrace’s stack deploys it.',
  ),

  'unknown-type': error('A column type is not one of BigQuery’s.'),
  'uncertain-type': warning('INTERVAL is not listed among the types of a schema file.'),
  'unknown-mode': error('A mode is not NULLABLE, REQUIRED or REPEATED.'),
  'invalid-column-name': error(
    'A name is empty, over 300 characters, or has a forbidden character.',
  ),
  'reserved-column-name': error(
    'A top-level name starts with one of BigQuery’s reserved prefixes.',
  ),
  'awkward-column-name': warning('A name is legal, but some of BigQuery does not take it.'),
  'duplicate-column': error('Two sibling columns have the same name, ignoring letter case.'),
  'no-columns': error('A table or a RECORD has no columns.'),
  'fields-on-scalar': error('A column that is no RECORD has fields.'),
  'nesting-too-deep': error('More than 15 levels of RECORD.'),
  'too-many-columns': error('More than 10,000 columns, counting nested ones but not RECORDs.'),
  'near-limit': warning('Over the limit of depth or of columns by one way of counting.'),
  'description-too-long': error(
    'Over 1,024 characters for a column, or 16,384 for a table or dataset.',
  ),
  'invalid-max-length': error('`maxLength` is not positive, or not on STRING or BYTES.'),
  'invalid-precision': error(
    '`precision` or `scale` is out of range, or not on NUMERIC or BIGNUMERIC.',
  ),
  'invalid-rounding-mode': error('`roundingMode` is unknown, or not on NUMERIC or BIGNUMERIC.'),
  'invalid-range': error('A RANGE lacks a valid `rangeElementType`, or another type has one.'),
  'invalid-default': error(
    'A default is nested, is not a literal or an allowed function, has the wrong type, or breaks a check.',
  ),
  'invalid-policy-tags': error('Policy tags are malformed, too many, or on a RECORD.'),
  'invalid-collation': error('A collation is not `und:ci`, or not on STRING.'),
  'invalid-check': error('A check does not suit its column’s type, or no value could pass it.'),
  'invalid-pattern': error('A pattern is malformed, cannot run in BigQuery, or could hang a run.'),
  'invalid-was': error('A `was` is empty or ambiguous, or two columns claim the same old name.'),
  'idle-was': warning(
    'A `was` does nothing: it repeats the column, or is in a RECORD, an external table or no catalog.',
  ),

  'invalid-key': error(
    'A key has an unfit column, is over a limit, or does not match the primary key that it refers to.',
  ),
  'unapplied-key': warning(
    'A foreign key refers to its own table or has several columns, so the stack leaves it out.',
  ),
  'invalid-partitioning': error(
    'The partitioning names an unfit column, or has a bad unit, range or expiry.',
  ),
  'invalid-clustering': error('The clustering has more than 4 columns, or an unfit one.'),
  'invalid-label': error('There are more than 64 labels, or a key or value is malformed.'),
  'invalid-setting': error('A setting of a table, dataset or bucket is out of range.'),
  'invalid-table-name': error('The file name of a table or view is not a BigQuery table name.'),
  'invalid-dataset-name': error(
    'A dataset’s folder or file name is not a BigQuery dataset name, or is `_headrace`.',
  ),
  'invalid-bucket-name': error('A bucket’s file name breaks Cloud Storage’s rules.'),
  'invalid-pipeline-name': error(
    'A pipeline’s file name cannot name a command and a Dataflow job.',
  ),
  'awkward-name': warning(
    'A dataset is hidden, a bucket needs a verified domain, or two tables differ only in case.',
  ),

  'not-a-query': error('A view’s file is empty, in legacy SQL, or holds more than one query.'),
  'query-too-long': error('A view’s query has over 262,144 characters.'),
  'invalid-query': error(
    'A view’s query has a syntax error or a parameter, or breaks a rule of SQL.',
  ),
  'unknown-name': error('A view names a column that is not there, or miswrites a table’s name.'),
  'wrong-type': error('A view gives an operator or a function a value of the wrong type.'),
  'invalid-view-column': error(
    'A view’s column has no name, the same name as another, or one that BigQuery refuses.',
  ),
  'doubtful-view-column': warning(
    'A STRUCT in a view’s result has a field with no name, a repeated one or one that no table can have.',
  ),
  'invalid-materialized-view': error('A materialized view breaks one of BigQuery’s restrictions.'),
  'doubtful-materialized-view': warning('BigQuery may refuse a materialized view like this.'),
  'view-circle': error('A view reads itself, directly or through others.'),
  'view-too-deep': error('A view ends a chain of more than 15 views.'),
  'view-not-checked': warning('A view uses a table or function that the check cannot know.'),
  'duplicate-name': error('Two files define a table or view of the same name.'),

  'invalid-parameter': error('A pipeline parameter has a bad name, default or list of choices.'),
  'broken-reference': error(
    'A pipeline or a foreign key names a table, dataset or bucket that has no file.',
  ),
  'missing-in-environment': error(
    'A pipeline, view or foreign key is deployed to an environment that lacks its table, or a view to another location.',
  ),
  'placeholder-reason': warning('An approval still has the printed reason, so it does not count.'),
  'invalid-approval': error(
    'An approval names a rule that `schema diff` does not ask approval for.',
  ),
};

export type CheckRule = keyof typeof CHECK_RULES;
