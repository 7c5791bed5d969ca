export const IMPORTED_FILE = 'imported.json';

/** For each dataset or `dataset.table`, the environments in which it is adopted instead of created. */
export type Imported = Map<string, string[]>;
