import { quote, UsageError } from '@headrace/base';
import {
  type Environment,
  readEnvironment,
  refusePlaceholders,
  tempLocationOf,
} from '@headrace/catalog';
import type { Cloud } from './cloud';

/** The flags that say where the data is. */
export interface PlaceSettings extends Cloud {
  /** A DuckDB file, or `bigquery`. Left out: `.headrace/warehouse.duckdb` beside the nearest catalog. */
  warehouse?: string;
  /** An environment of the stack's config, which gives the project and the buckets. */
  env?: string;
  /** The `gs://` folder for shards on their way to BigQuery. */
  tempLocation?: string;
}

export interface Place {
  cloud: Cloud;
  environment?: Environment;
  tempLocation?: string;
}

function endpoint(flag: string, url: string | undefined): string | undefined {
  if (url === undefined || /^https?:\/\/[^/]/.test(url)) return url?.replace(/\/+$/, '');
  throw new UsageError(
    `--${flag} is ${quote(url)}, but must be a URL such as http://127.0.0.1:9050.`,
  );
}

function projectId(flag: string, id: string | undefined): string | undefined {
  if (id === undefined || /^([a-z0-9.-]+:)?[a-z][a-z0-9-]*$/.test(id)) return id;
  throw new UsageError(
    `--${flag} is ${quote(id)}, but must be a project id of lower-case letters, digits and dashes.`,
  );
}

/** Fills in from the environment what the flags leave out. */
export function resolvePlace(settings: PlaceSettings): Place {
  const environment =
    settings.env === undefined ? undefined : refusePlaceholders(readEnvironment(settings.env));
  return {
    environment,
    tempLocation: settings.tempLocation ?? (environment && tempLocationOf(environment)),
    cloud: {
      project: projectId('project', settings.project ?? environment?.project),
      billingProject: projectId('billing-project', settings.billingProject),
      storageEndpoint: endpoint('storage-endpoint', settings.storageEndpoint),
      bigqueryEndpoint: endpoint('bigquery-endpoint', settings.bigqueryEndpoint),
      dataflowEndpoint: endpoint('dataflow-endpoint', settings.dataflowEndpoint),
    },
  };
}
