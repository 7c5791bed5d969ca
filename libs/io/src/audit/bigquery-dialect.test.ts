import { expect, it } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { auditTables } from './audit';

const FIELDS = [
  { name: 'id', type: 'INTEGER', mode: 'NULLABLE' },
  { name: 'day', type: 'DATE', mode: 'NULLABLE' },
  { name: 'code', type: 'STRING', mode: 'NULLABLE', collation: 'und:ci' },
];
const TABLE = {
  id: 'd.t',
  fields: [FIELDS[0], FIELDS[1], { ...FIELDS[2], checks: { enum: ["a'\n"] } }],
  primaryKey: ['id'],
  foreignKeys: ['far.d.open', 'far.d.closed'].map((table) => ({
    table,
    columns: [{ from: 'id', to: 'id' }],
  })),
};

it('reads only what rules need, filters each read, hides keys from the optimiser, and keeps to the cap', async () => {
  const { url, requests } = await fakeServer(({ method, url }) => {
    if (url.pathname.endsWith('closed')) return [403];
    if (method === 'POST') return [200, { statistics: { query: { totalBytesProcessed: '2000' } } }];
    const timePartitioning = { type: 'DAY', field: 'day' };
    return [200, { schema: { fields: FIELDS }, timePartitioning, requirePartitionFilter: true }];
  });
  const report = await auditTables(
    { kind: 'bigquery', cloud: { project: 'p', bigqueryEndpoint: url } },
    [{ name: { dataset: 'd', table: 't' }, table: TABLE }],
    { areNamed: false, fileOf() {}, maxBytesBilled: 1000 },
  );
  expect(report).toMatchObject({
    checked: [],
    unchecked: [
      { rule: 'foreignKey', reason: expect.stringContaining('far.d.closed'), error: true },
      { reason: expect.stringContaining('--max-bytes-billed'), error: true },
    ],
  });

  const jobs = requests.filter(({ method }) => method === 'POST');
  expect(jobs).toMatchObject([{ body: { configuration: { dryRun: true } } }]);
  const sql = jobs[0].body.configuration.query.query.replaceAll('headrace_row', 'r');
  expect(sql.match(/SELECT [^()]* FROM `.*? IS NULL/g)).toEqual([
    'SELECT r.`id`, r.`code` FROM `p.d.t` AS r WHERE r.`day` IS NULL',
    'SELECT r.`id` FROM `p.d.t` AS r WHERE r.`day` IS NULL',
    'SELECT r.`id` FROM `far.d.open` AS r WHERE r.`day` IS NULL',
  ]);
  const key = "('key ' || CAST(r.`id` AS STRING))";
  expect(sql.match(/(?<= ON ).*?(?= =)/g)).toEqual([key, key]);
  expect(sql).toContain("COLLATE(r.`code`, '') NOT IN ('a\\'\\n')");
});
