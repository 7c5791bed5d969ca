type ParameterType =
  'text' | 'file' | 'csv' | 'json' | 'table' | 'choice' | 'date' | 'count' | 'percent' | 'switch';

export interface Parameter {
  /** The flag without its dashes, such as `input-csv`. */
  name: string;
  type: ParameterType;
  help: string;
  required?: boolean;
  default?: string;
  choices?: string[];
  /** For a count: the highest that it may be. */
  maximum?: number;
  /** For a table, a CSV or JSON: the `dataset.table` whose file types its rows. */
  schema?: string;
  /** For a CSV that no table types: its columns, which are read as text. */
  columns?: string[];
  /** For a table: it is read, or it takes the rejected rows. Left out, it is written. */
  role?: 'input' | 'errors';
  /** Its heading in `--help`. */
  group?: string;
  /** What `--help` calls its value, where its type would mislead. */
  placeholder?: string;
}

/** Names of things in the catalog. */
export interface Resources {
  tables: string[];
  datasets: string[];
  buckets: string[];
}

export interface PipelineFile {
  name: string;
  description: string;
  examples: string[];
  parameters: Parameter[];
  reads: Resources;
  /** Besides the tables of its parameters. */
  writes: Resources;
  alerts: { wrongRecords: number };
  /** Left out, it is deployed everywhere. */
  environments?: string[];
}

/** The types of parameter that name files. */
export const PATH_TYPES: readonly ParameterType[] = ['csv', 'json', 'file'];

/** Whether the pipeline writes the table that this parameter names. */
export const isOutput = ({ type, role }: Parameter): boolean =>
  type === 'table' && role !== 'input';

/** `input-csv` as `inputCsv`: the name of a parameter in code. */
export const camelCase = (name: string): string =>
  name.replace(/[-_]+(.)/g, (_, letter: string) => letter.toUpperCase());

/** The flags that come with a parameter of type `csv`. */
export const CSV_PARAMETERS: Parameter[] = [
  {
    name: 'delimiter',
    type: 'text',
    help: 'The separator: one character, or "tab". Detected in each file when left out.',
  },
  {
    name: 'encoding',
    type: 'text',
    help: 'The encoding, such as windows-1251 or shift_jis. Detected in each file when left out.',
  },
  {
    name: 'quote-escape',
    type: 'choice',
    choices: ['double', 'backslash'],
    help: 'How a quote is written inside a quoted field. Doubled when left out.',
  },
  {
    name: 'quoted-line-breaks',
    type: 'choice',
    choices: ['yes', 'no'],
    help: 'Whether a quoted field may span lines. Left out, it may unless its lines are clearly rows.',
  },
  {
    name: 'no-header',
    type: 'switch',
    help: 'The files have no header row, and their columns are in the expected order.',
  },
  {
    name: 'no-quotes',
    type: 'switch',
    help: 'No field is quoted: a quote is a character like any other.',
  },
  {
    name: 'allow-jagged-rows',
    type: 'switch',
    help: 'A row may lack optional columns at its end. They are NULL.',
  },
];

/** Newer than version 1, so a pipeline's own parameter of such a name takes the flag's place. */
export const LATER_CSV_FLAGS = ['no-quotes', 'allow-jagged-rows'];

/** Comes with a CSV, with JSON, or with a table for errors. */
export const MAX_REJECTED: Parameter = {
  name: 'max-rejected',
  type: 'percent',
  help: 'Fail, and change no table, when more than this share of the rows is rejected.',
};

/** These come with a CSV that a table types. */
export const CELL_PARAMETERS: Parameter[] = [
  {
    name: 'date-order',
    type: 'choice',
    choices: ['dmy', 'mdy', 'ymd'],
    help: 'How to read 03/04/2025. Left out, each file must settle it.',
  },
  {
    name: 'decimal',
    type: 'choice',
    choices: ['point', 'comma', '.', ','],
    help: 'The decimal mark, which tells how to read 1,234. Left out, each file must settle it.',
  },
  {
    name: 'null-marker',
    type: 'text',
    help: 'The text that is NULL in every column. With it, an empty STRING cell is the empty string.',
  },
];

/** The flags that come with a parameter of type `json`. */
export const JSON_PARAMETERS: Parameter[] = [
  ...CSV_PARAMETERS.filter(({ name }) => name === 'encoding'),
  {
    name: 'date-order',
    type: 'choice',
    choices: ['dmy', 'mdy', 'ymd'],
    help: 'How to read "03/04/2025". Left out, a date with two readings is an error.',
  },
  {
    name: 'decimal',
    type: 'choice',
    choices: ['point', 'comma', '.', ','],
    help: 'The decimal mark of numbers in quotes, which tells how to read "1,234".',
  },
  {
    name: 'json-strings',
    type: 'choice',
    choices: ['keep', 'parse'],
    help: 'Whether a string in a JSON column stays a string, or is the text of the value. Left out, it stays, except in what `headrace query` prints.',
  },
];
