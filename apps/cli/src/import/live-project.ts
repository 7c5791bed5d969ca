// Every call that `schema import` makes goes through here, and each is a GET.
import { messageOf } from '@headrace/base';
import type { LiveDataset, LiveTable } from '@headrace/catalog';
import { type Cloud, explainCloudError, statusOf } from '@headrace/io';
import { GoogleReader, path, ReadFailure } from '../doctor/google-reader';

const PAGE_SIZE = 1000;

/** An entry of `tables.list`, which tells enough to pass a table over without reading it. */
export interface ListedTable {
  name: string;
  type?: string;
  expirationTime?: string;
}

interface Page {
  tables?: (Omit<ListedTable, 'name'> & { tableReference: { tableId: string } })[];
  nextPageToken?: string;
}

/** BigQuery keeps one dataset or table closed. The others may still be read. */
export class Denied extends Error {}

export class LiveProject {
  readonly id: string;
  private readonly google: GoogleReader;

  constructor(cloud: Cloud & { project: string }) {
    const endpoint = cloud.bigqueryEndpoint ?? 'https://bigquery.googleapis.com';
    this.id = cloud.project;
    this.google = new GoogleReader(cloud, () => endpoint);
  }

  dataset(name: string): Promise<LiveDataset | undefined> {
    return this.get(name, path`/${name}`, ['datasetReference', 'location']);
  }

  table(dataset: string, name: string): Promise<LiveTable | undefined> {
    return this.get(`${dataset}.${name}`, path`/${dataset}/tables/${name}`, ['type', 'schema']);
  }

  async tables(dataset: string): Promise<ListedTable[]> {
    const found = new Map<string, ListedTable>();
    let token: string | undefined;
    do {
      const query = `?maxResults=${PAGE_SIZE}${token ? path`&pageToken=${token}` : ''}`;
      const expects = ['kind', 'tables', 'totalItems'];
      const page = await this.get<Page>(dataset, path`/${dataset}/tables` + query, expects);
      if (!page) throw new Denied('It was deleted while it was being read.');
      for (const { tableReference, type, expirationTime } of page.tables ?? [])
        found.set(tableReference.tableId, { name: tableReference.tableId, type, expirationTime });
      token = page.nextPageToken;
    } while (token);
    return [...found.values()];
  }

  private async get<T>(name: string, resource: string, expects: string[]): Promise<T | undefined> {
    const datasets = path`/bigquery/v2/projects/${this.id}/datasets`;
    try {
      return await this.google.get<T>('bigquery', datasets + resource, expects);
    } catch (error) {
      if (error instanceof ReadFailure && error.isLocal && statusOf(error) === 403)
        throw new Denied(`${messageOf(error)} Reading it takes roles/bigquery.metadataViewer.`);
      throw explainCloudError(error, `read ${this.id}.${name}`);
    }
  }
}
