type ParameterType = 'text' | 'file' | 'csv' | 'table' | 'choice' | 'count' | 'percent' | 'switch';

export interface Parameter {
  /** The flag without its dashes, such as `input-csv`. */
  name: string;
  type: ParameterType;
  help: string;
  required?: boolean;
  default?: string;
  choices?: string[];
  /** For a table: the `dataset.table` whose file types its rows. */
  schema?: string;
  /** Its heading in `--help`. */
  group?: string;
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
}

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
    name: 'max-rejected',
    type: 'percent',
    help: 'Fail, and change no table, when more than this share of the rows is rejected.',
  },
];
