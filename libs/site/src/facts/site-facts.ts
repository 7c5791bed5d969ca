// All that the site says, as plain data. Every string is a user's text, and none is HTML.
import type { Bucket, Change, Dataset, Field, Parameter, Table, View } from '@headrace/catalog';

/** Something that has a page. A table's or a view's name is `dataset.name`. */
export interface Subject {
  kind: 'table' | 'view' | 'pipeline' | 'bucket' | 'dataset';
  name: string;
}

/** Rows flow from `from` to `to`. Both have a page, and neither is a dataset. */
export interface Edge {
  from: Subject;
  to: Subject;
}

/** What one commit did to a table. */
export interface Revision {
  /** The full hash. */
  commit: string;
  /** When it was committed, in ISO form, in UTC. */
  date: string;
  author: string;
  /** The first line of its message. */
  subject: string;
  /** In the words of `schema diff`. Empty where only `note` can be said. */
  changes: Pick<Change, 'column' | 'rule' | 'effect' | 'message'>[];
  /** A sentence, such as why the versions cannot be compared or how many changes are left out. */
  note?: string;
}

/** What a run wrote to one table. */
export interface Written {
  /** `dataset.table`. A flag may name a table that has no page. */
  table: string;
  rows: number;
  /** `replace`, `append`, `partitions` or `merge`. */
  write: string;
}

/** Counts alone: the names of files and partitions may stem from the data. */
export interface Run {
  id: string;
  /** It may have left the catalog since, and then has no page. */
  pipeline: string;
  /** In ISO form, in UTC. */
  started: string;
  read: number;
  rejected: number;
  written: Written[];
}

export interface Defined {
  /** Its file within the catalog, such as `tables/sales/orders.json`. What comes with Headrace has none. */
  file?: string;
}

export interface TableFacts extends Defined {
  table: Table;
  /** The newest first. */
  revisions: Revision[];
  /** Sentences to show with the revisions: why there are none, or where they stop. */
  revisionNotes: string[];
  /** Undefined without a warehouse, or where `rowsNote` says why. */
  rows?: number;
  rowsNote?: string;
  /** The last runs that wrote it, the newest first. */
  runs: Run[];
}

export interface ViewFacts extends Defined {
  view: View;
  /** Undefined where only BigQuery can tell. */
  fields?: Field[];
  /** The tables that it names and the catalog lacks. The others are among the edges. */
  readsOutside: string[];
}

export interface PipelineFacts extends Defined {
  name: string;
  description: string;
  examples: string[];
  /** Its own, with those that come with their types. Not those that every run has. */
  flags: Parameter[];
  /** Left out, it is deployed everywhere. */
  environments?: string[];
  /** The newest first. */
  runs: Run[];
}

export interface BucketFacts extends Defined {
  bucket: Bucket;
}

/** Its `readers` and `writers` are those of its tables and views too. It may have no file. */
export interface DatasetFacts extends Defined {
  dataset: Dataset;
}

export interface WarehouseFacts {
  /** Such as `the local warehouse` or `BigQuery project acme-dev`. Undefined where none was read. */
  name?: string;
  /** When it was read, in ISO form, in UTC. */
  readAt?: string;
  /** Sentences to show with the runs: why there are none, or where they stop. */
  notes: string[];
}

/** Each list is sorted by name. */
export interface SiteFacts {
  /** The name of the folder that holds the catalog. */
  title: string;
  /** The commit that is checked out. Undefined without git. */
  commit?: string;
  datasets: DatasetFacts[];
  tables: TableFacts[];
  views: ViewFacts[];
  pipelines: PipelineFacts[];
  buckets: BucketFacts[];
  /** None comes twice. */
  edges: Edge[];
  warehouse: WarehouseFacts;
}
