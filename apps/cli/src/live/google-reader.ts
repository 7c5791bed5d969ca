// Every call that `doctor` and `schema import` make to a project goes through here, and each is a read.
import { messageOf } from '@headrace/base';
import type { LiveDataset, LiveTable } from '@headrace/catalog';
import { BadAnswerError, type Cloud, googleRequest, statusOf } from '@headrace/io';

/** BigQuery allows a user 100 calls of one method a second. */
export const READS_AT_ONCE = 8;

export type Api =
  | 'artifactregistry'
  | 'bigquery'
  | 'cloudresourcemanager'
  | 'compute'
  | 'iam'
  | 'oauth2'
  | 'serviceusage'
  | 'storage';

interface ErrorInfo {
  reason?: string;
  metadata?: { consumer?: string };
}

/** Why a read got no answer. */
export class ReadFailure extends Error {
  readonly status: number | undefined;
  /** Google's name for the cause, such as SERVICE_DISABLED. */
  readonly reason: string | undefined;
  /** The project that the call was counted against. */
  readonly consumer: string | undefined;

  constructor(
    readonly api: Api,
    cause: unknown,
  ) {
    super(messageOf(cause).trim(), { cause });
    const { response } = cause as { response?: { data?: { error?: { details?: ErrorInfo[] } } } };
    const info = response?.data?.error?.details?.find(({ reason }) => reason);
    this.status = statusOf(cause);
    this.reason = info?.reason;
    this.consumer = info?.metadata?.consumer?.replace('projects/', '');
  }

  /** Whether something answered, but not as the API does. */
  get isBadAnswer(): boolean {
    return this.cause instanceof BadAnswerError;
  }

  /** Whether it is about one resource. Otherwise the API's next call would meet it too. */
  get isLocal(): boolean {
    return [400, 403, 404].includes(this.status ?? 0) && this.reason !== 'SERVICE_DISABLED';
  }
}

/** A path in which each value stays one segment. */
export const path = (parts: TemplateStringsArray, ...values: string[]): string =>
  String.raw(parts, ...values.map(encodeURIComponent));

export const datasetPath = (project: string, dataset: string): string =>
  path`/bigquery/v2/projects/${project}/datasets/${dataset}`;

export class GoogleReader {
  /** An API that is off or silent is asked once, not once for each of 1,000 tables. */
  private readonly outages = new Map<Api, ReadFailure>();

  constructor(
    readonly cloud: Cloud,
    readonly endpointOf: (api: Api) => string,
  ) {}

  /** Undefined if there is no such resource. A real one has one of the fields in `expects`. */
  get<T>(api: Api, resource: string, expects = ['name']): Promise<T | undefined> {
    return this.read<T>(api, resource, { expects }).catch((error: ReadFailure) =>
      error.status === 404 ? undefined : Promise.reject(error),
    );
  }

  dataset(project: string, name: string): Promise<LiveDataset | undefined> {
    return this.get('bigquery', datasetPath(project, name), ['datasetReference', 'location']);
  }

  table(project: string, dataset: string, name: string): Promise<LiveTable | undefined> {
    const resource = datasetPath(project, dataset) + path`/tables/${name}`;
    return this.get('bigquery', resource, ['type', 'schema']);
  }

  /** Those of `permissions` that the caller lacks on a project, a bucket or a service account. */
  async lacking(api: Api, resource: string, permissions: string[]): Promise<string[]> {
    const query = new URLSearchParams(
      permissions.map((name): [string, string] => ['permissions', name]),
    );
    const { permissions: held = [] } = await (api === 'storage'
      ? this.read<{ permissions?: string[] }>(api, `${resource}/iam/testPermissions?${query}`)
      : this.read<{ permissions?: string[] }>(api, `${resource}:testIamPermissions`, {
          data: { permissions },
        }));
    // Google says "none" with {}, as anything might. Only its answer about the resource tells.
    if (held.length === 0)
      await this.get(api, resource, ['name', 'projectId']).catch((error: ReadFailure) => {
        if (error.isBadAnswer) throw error;
      });
    return permissions.filter((name) => !held.includes(name));
  }

  private async read<T>(
    api: Api,
    resource: string,
    { data, expects }: { data?: object; expects?: string[] } = {},
  ): Promise<T> {
    const outage = this.outages.get(api);
    if (outage) throw outage;
    const url = this.endpointOf(api) + resource;
    try {
      return await googleRequest<T>(this.cloud, {
        url,
        method: data ? 'POST' : 'GET',
        data,
        expects,
      });
    } catch (error) {
      const failure = new ReadFailure(api, error);
      if (failure.isLocal || failure.isBadAnswer) throw failure;
      if (!this.outages.has(api)) this.outages.set(api, failure);
      throw this.outages.get(api)!;
    }
  }
}
