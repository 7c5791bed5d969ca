// The datasets and tables of a project, as `schema import` reads them.
import { messageOf } from '@headrace/base';
import type { LiveDataset, LiveTable } from '@headrace/catalog';
import { type Cloud, explainCloudError, statusOf } from '@headrace/io';
import { datasetPath, GoogleReader, path, ReadFailure } from '../live/google-reader';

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
    return this.explained(name, this.google.dataset(this.id, name));
  }

  table(dataset: string, name: string): Promise<LiveTable | undefined> {
    return this.explained(`${dataset}.${name}`, this.google.table(this.id, dataset, name));
  }

  async tables(dataset: string): Promise<ListedTable[]> {
    const found = new Map<string, ListedTable>();
    let token: string | undefined;
    do {
      const query = `?maxResults=${PAGE_SIZE}${token ? path`&pageToken=${token}` : ''}`;
      const expects = ['kind', 'tables', 'totalItems'];
      const resource = `${datasetPath(this.id, dataset)}/tables${query}`;
      const page = await this.explained(
        dataset,
        this.google.get<Page>('bigquery', resource, expects),
      );
      if (!page) throw new Denied('It was deleted while it was being read.');
      for (const { tableReference, type, expirationTime } of page.tables ?? [])
        found.set(tableReference.tableId, { name: tableReference.tableId, type, expirationTime });
      token = page.nextPageToken;
    } while (token);
    return [...found.values()];
  }

  private async explained<T>(name: string, read: Promise<T>): Promise<T> {
    try {
      return await read;
    } catch (error) {
      if (error instanceof ReadFailure && error.isLocal && statusOf(error) === 403)
        throw new Denied(`${messageOf(error)} Reading it takes roles/bigquery.metadataViewer.`);
      throw explainCloudError(error, `read ${this.id}.${name}`);
    }
  }
}
