// A loopback BigQuery that keeps the SQL that it is sent, and the tables that are staged in it.
import { providerFields } from '@headrace/catalog';
import { openWarehouse } from '@headrace/io';
import { fakeServer } from '@headrace/test-support';

function resourceOf({ fields, timePartitioning, rangePartitioning, requirePartitionFilter }) {
  const { field, ...range } = rangePartitioning ?? {};
  return {
    type: 'TABLE',
    location: 'EU',
    numRows: '1',
    numBytes: '1',
    schema: { fields: providerFields(fields) },
    timePartitioning,
    rangePartitioning: field && { field, range },
    requirePartitionFilter,
  };
}

const stagedField = ({ mode = 'NULLABLE', fields, rangeElementType, ...rest }) => ({
  ...rest,
  mode,
  fields: fields?.map(stagedField),
  rangeElementType: rangeElementType?.type,
});

/** Every count is 1, and every other query has no row. */
export async function listeningBigQuery(stored) {
  const [tables, statements, jobs] = [[...stored], [], new Map()];
  const { url } = await fakeServer(({ method, url, body }) => {
    const [, dataset, name] = /datasets\/(\w+)\/tables\/(\w+)/.exec(url.pathname) ?? [];
    if (name) return [200, resourceOf(stored.find(({ id }) => id === `${dataset}.${name}`))];
    const job = method === 'POST' ? body : jobs.get(url.pathname.split('/').at(-1));
    if (!job) return [404];
    const { query, load } = job.configuration;
    if (url.pathname.includes('/queries/')) {
      const rows = query.query.startsWith('SELECT COUNT(*) AS') ? [{ f: [{ v: '1' }] }] : [];
      return [200, { schema: { fields: [{ name: 'c', type: 'STRING' }] }, rows }];
    }
    if (method === 'POST') {
      jobs.set(job.jobReference?.jobId, job);
      statements.push(...(query?.query.split(';\n').filter(Boolean) ?? []));
      const { datasetId, tableId } = load?.destinationTable ?? {};
      if (load)
        tables.push({ id: `${datasetId}.${tableId}`, fields: load.schema.fields.map(stagedField) });
    }
    const statistics = { sessionInfo: { sessionId: 's' }, query: { totalBytesProcessed: '100' } };
    return [200, { ...job, statistics, status: { state: 'DONE' } }];
  });
  const cloud = { project: 'p', bigqueryEndpoint: url };
  return { cloud, warehouse: openWarehouse({ kind: 'bigquery', cloud }), tables, statements };
}
