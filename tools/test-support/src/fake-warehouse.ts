import { fakeServer } from './fake-server';

/** By `dataset` or `dataset.table`: a REST resource without its output-only keys, or a status to answer with. */
type Resources = Record<string, object | number>;

const ROUTE = /^\/bigquery\/v2\/projects\/([^/]+)\/datasets\/([^/]+)(\/tables)?(?:\/(.+))?$/;
const OUTPUT_ONLY = { etag: 'e', selfLink: 'https://x', creationTime: '1', lastModifiedTime: '2' };

/** BigQuery's three calls that read metadata, for any project. A page holds `pageSize` tables. */
export function fakeWarehouse(resources: Resources, pageSize = 3): ReturnType<typeof fakeServer> {
  return fakeServer(({ url }) => {
    const [, projectId, datasetId, list, table] = ROUTE.exec(url.pathname) ?? [];
    const tableId = table && decodeURIComponent(table);
    const resource = resources[tableId ? `${datasetId}.${tableId}` : datasetId!] ?? 404;
    if (typeof resource === 'number') return [resource];
    const datasetReference = { projectId, datasetId };
    if (tableId) {
      const tableReference = { ...datasetReference, tableId };
      return [200, { ...OUTPUT_ONLY, type: 'TABLE', numRows: '5', tableReference, ...resource }];
    }
    if (!list) {
      const access = [{ role: 'OWNER', specialGroup: 'projectOwners' }];
      const usual = { type: 'DEFAULT', location: 'EU', maxTimeTravelHours: '168', access };
      return [200, { ...OUTPUT_ONLY, ...usual, datasetReference, ...resource }];
    }
    const ids = Object.keys(resources).filter((id) => id.startsWith(`${datasetId}.`));
    const start = Number(url.searchParams.get('pageToken')?.replace('+/=', '') ?? 0);
    const tables = ids.slice(start, start + pageSize).map((id) => {
      const { type = 'TABLE', expirationTime } = resources[id] as Record<string, string>;
      return { type, expirationTime, tableReference: { tableId: id.split('.')[1] } };
    });
    const nextPageToken = start + pageSize < ids.length ? `${start + pageSize}+/=` : undefined;
    const page = { tables: tables.length ? tables : undefined, nextPageToken };
    return [200, { kind: 'bigquery#tableList', ...page }];
  });
}
