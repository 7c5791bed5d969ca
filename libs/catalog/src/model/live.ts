// BigQuery's REST resources, as `datasets.get` and `tables.get` give them. 64-bit numbers are text.

interface LiveResource {
  type?: string;
  labels?: Record<string, string>;
  defaultCollation?: string;
  defaultRoundingMode?: string;
  [key: string]: unknown;
}

export interface LiveDataset extends LiveResource {
  datasetReference?: { datasetId: string };
  location: string;
  defaultTableExpirationMs?: string;
  defaultPartitionExpirationMs?: string;
}

export interface LiveTable extends LiveResource {
  tableReference?: { tableId: string };
  creationTime?: string;
  expirationTime?: string;
}
