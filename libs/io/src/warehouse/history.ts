/** What the history holds of a committed run. */
export interface RunRecord {
  id: string;
  pipeline: string;
  /** In ISO form, in UTC. */
  started: string;
  input_records: number;
  wrong_records: number;
  /** As in the run's report. */
  inputs: object[];
  tables: object[];
}

export interface RunFilter {
  id?: string;
  pipeline?: string;
  limit: number;
}

/** A file whose rows a table has taken. */
export interface TakenFile {
  /** Identifies its content, whatever its name. */
  digest: string;
  name: string;
  /** For an object in a bucket its generation, which spares reading it again. Otherwise empty. */
  version: string;
}
