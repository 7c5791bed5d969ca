import { expect, it } from 'vitest';
import { fakeServer, scratch } from '@headrace/test-support';
import { BigQueryWarehouse } from './bigquery-warehouse';

const FIELDS = [{ name: 'id', type: 'INTEGER', mode: 'REQUIRED' }];
const load = (table = 't', more = {}) => ({
  name: { dataset: 'd', table },
  table: { id: `d.${table}`, fields: FIELDS, primaryKey: ['id'] },
  columns: FIELDS,
  write: 'append',
  shards: ['gs://b/1'],
  rows: 1,
  files: [{ digest: 'x', name: 'a.csv', version: '' }],
  ...more,
});
const plain = (write) => load('t', { write, table: { id: 'd.t', fields: FIELDS } });
const RECORD = {
  id: 'run',
  pipeline: 'p',
  started: '2026-01-01T00:00:00Z',
  inputs: [],
  tables: [],
};
const failed = (reason, message = 'It failed.') => ({ errorResult: { reason, message } });
const CONFLICT = failed(
  'invalidQuery',
  'Transaction is aborted due to concurrent update against t',
);

/** Keeps jobs by their ids, as BigQuery does. Every count is 1, and every other query has no row. */
async function setUp({ history = 200, outcome = () => ({}), table = () => ({}), ...more } = {}) {
  const jobs = new Map();
  const { url } = await fakeServer(({ method, url, body }) => {
    const id = url.pathname.split('/').at(-1);
    if (url.pathname.includes('/_headrace/') && history !== 200) return [history];
    if (url.pathname.includes('/tables/'))
      return [200, { type: 'TABLE', location: 'EU', schema: { fields: FIELDS }, ...table(id) }];
    if (url.pathname.includes('/queries/')) {
      const { query } = jobs.get(id).configuration.query;
      const isRun = query.includes('_headrace.runs') && more.isRecorded;
      const values = isRun ? ['run', 'p', '2026-01-01', '1', '0', '[]', '[]'] : ['1'];
      const rows =
        isRun || query.startsWith('SELECT COUNT(*) AS') ? [{ f: values.map((v) => ({ v })) }] : [];
      return [200, { schema: { fields: values.map(() => ({ name: 'c', type: 'STRING' })) }, rows }];
    }
    const answer = (jobId) => {
      const status = outcome(jobId);
      if (typeof status === 'number') return [status];
      const statistics = { sessionInfo: { sessionId: 's' } };
      return [200, { ...jobs.get(jobId), statistics, status: { state: 'DONE', ...status } }];
    };
    if (method === 'GET') return jobs.has(id) ? answer(id) : [404];
    if (body.configuration.dryRun)
      return more.allowsDml === false ? [403] : [200, { statistics: {} }];
    const { jobId } = body.jobReference;
    if (jobs.has(jobId)) return [409];
    jobs.set(jobId, body);
    return more.losesAnswers && jobId.includes('commit') ? [503] : answer(jobId);
  });
  const warehouse = new BigQueryWarehouse(
    { project: 'p', bigqueryEndpoint: url, deadlineMs: 1000 },
    undefined,
  );
  const staging = scratch();
  return {
    warehouse,
    jobs,
    commit: (loads = [load()], isDryRun = false) =>
      warehouse.commit({ id: 'run', staging, isDryRun }, loads, undefined, async () => RECORD),
    named: () => [...jobs.keys()].filter((id) => !/-|clock/.test(id)).map((id) => id.slice(13)),
  };
}
const first = (status) => (id) => (id.endsWith('commit_1') ? status : {});

it('stages in a session, and commits the lock, the checks, the rows and the history in one job', async () => {
  const { commit, jobs } = await setUp();
  expect(await commit([load('t', { newFilesOnly: true })])).toEqual([]);
  const connectionProperties = [{ key: 'session_id', value: 's' }];
  expect(
    [...jobs.values()].find(({ configuration }) => configuration.load).configuration.load,
  ).toEqual({
    destinationTable: { projectId: 'p', datasetId: '_SESSION', tableId: expect.any(String) },
    schema: { fields: FIELDS },
    sourceUris: ['gs://b/1'],
    sourceFormat: 'NEWLINE_DELIMITED_JSON',
    connectionProperties,
  });
  const { query } = jobs.get('headrace_run_commit_1').configuration;
  expect(query.connectionProperties).toEqual(connectionProperties);
  expect(query.query.replace(/staged_\w+/g, 'staged')).toMatchInlineSnapshot(`
    "BEGIN TRANSACTION;
    UPDATE \`p._headrace.locks\` SET run_id = 'run' WHERE table_id IN ('d.t');
    SELECT IF(EXISTS (SELECT \`id\`, \`pipeline\`, \`started\`, \`input_records\`, \`wrong_records\`, \`inputs\`, \`tables\` FROM \`p._headrace.runs\` WHERE id = 'run' ORDER BY started DESC, id LIMIT 1), ERROR('Another writer changed the table during the commit.'), 0) AS checked;
    SELECT IF(EXISTS (SELECT name FROM _SESSION.staged WHERE table_id = 'd.t' AND digest IN (SELECT digest FROM (SELECT digest, name, version FROM \`p._headrace.files\` WHERE table_id = 'd.t' AND digest != '' AND loaded >= TIMESTAMP_MILLIS(0) AND loaded >= COALESCE((SELECT MAX(loaded) FROM \`p._headrace.files\` WHERE table_id = 'd.t' AND digest = ''), TIMESTAMP_MILLIS(0))))), ERROR('Another writer changed the table during the commit.'), 0) AS checked;
    SELECT IF(EXISTS (SELECT key_0 FROM (SELECT headrace_new.\`id\` AS key_0 FROM _SESSION.staged AS headrace_new UNION ALL SELECT headrace_row.\`id\` AS key_0 FROM \`p.d.t\` AS headrace_row WHERE EXISTS (SELECT 1 FROM _SESSION.staged AS headrace_new WHERE headrace_row.\`id\` = headrace_new.\`id\`)) GROUP BY key_0 HAVING COUNT(*) > 1), ERROR('Another writer changed the table during the commit.'), 0) AS checked;
    INSERT INTO \`p.d.t\` (\`id\`) SELECT headrace_new.\`id\` FROM _SESSION.staged AS headrace_new;
    INSERT INTO \`p._headrace.files\` (\`table_id\`, \`digest\`, \`name\`, \`version\`, \`run_id\`, loaded) SELECT \`table_id\`, \`digest\`, \`name\`, \`version\`, \`run_id\`, CURRENT_TIMESTAMP() FROM _SESSION.staged;
    INSERT INTO \`p._headrace.runs\` (\`id\`, \`pipeline\`, \`started\`, \`input_records\`, \`wrong_records\`, \`inputs\`, \`tables\`) SELECT \`id\`, \`pipeline\`, \`started\`, \`input_records\`, \`wrong_records\`, \`inputs\`, \`tables\` FROM _SESSION.staged;
    COMMIT TRANSACTION;
    "
  `);
});

it('commits once, though the answer is lost and the commit is tried again', async () => {
  const { commit, named } = await setUp({ losesAnswers: true, history: 404 });
  expect([await commit(), await commit()]).toEqual([[], []]);
  expect(named()).toEqual(['commit_1']);
});

it('tries again after a conflict, and a later call finds the try that got through', async () => {
  const { commit, named } = await setUp({ outcome: first(CONFLICT) });
  await commit();
  await commit();
  expect(named()).toEqual(['commit_1', 'commit_2']);
});

it.each([
  [
    'a fault',
    {},
    failed('invalidQuery'),
    /^Committing to d\.t failed: It failed\.[^]*No table was changed\.$/,
  ],
  ['streamed rows', {}, failed('invalidQuery', 'in the streaming buffer'), /Run again later/],
  ['no answer', {}, 403, /^The outcome is unknown for d\.t: .*commit_1/],
  [
    'its own error, with no history',
    { history: 404 },
    failed('backendError'),
    /^The outcome is unknown/,
  ],
])('says what it knows after %s', async (_, more, status, message) => {
  const { commit, named } = await setUp({ ...more, outcome: first(status) });
  await expect(commit()).rejects.toThrow(message);
  expect(named()).toEqual(['commit_1']);
});

it.each([
  [true, ['commit_1']],
  [false, ['commit_1', 'commit_2']],
])('asks the history after an error of BigQuery’s own (recorded: %s)', async (isRecorded, ids) => {
  const { commit, named } = await setUp({ isRecorded, outcome: first(failed('internalError')) });
  await commit();
  expect(named()).toEqual(ids);
});

it('changes nothing in a dry run', async () => {
  const { commit, jobs } = await setUp();
  await commit([load()], true);
  expect(JSON.stringify([...jobs.values()])).not.toMatch(
    /INSERT|UPDATE|DELETE|"datasetId":"(d|_headrace)"/,
  );
});

it('refuses tables in two locations, and a project without DML, before any job', async () => {
  const apart = await setUp({ table: (id) => (id === 'u' ? { location: 'US' } : {}) });
  await expect(apart.commit([load(), load('u')])).rejects.toThrow('d.t is in EU and d.u is in US');
  const sandbox = await setUp({ allowsDml: false });
  await expect(sandbox.commit()).rejects.toThrow('Cannot change the rows of d.t in a transaction');
  expect(apart.jobs.size + sandbox.jobs.size).toBe(0);
});

it('appends to a history in another location afterwards, which is not enough for --new-files-only', async () => {
  const { commit, named } = await setUp({ table: (id) => (id === 't' ? { location: 'US' } : {}) });
  await expect(commit([load('t', { newFilesOnly: true })])).rejects.toThrow('(it is in US)');
  await commit();
  expect([named()[0], named().slice(1).sort()]).toEqual(['commit_1', ['files_1', 'run_1']]);
});

it('forgets a table’s files before a load job replaces it, with no DML', async () => {
  const { commit, named } = await setUp({ allowsDml: false });
  expect(await commit([plain('replace')])).toEqual([]);
  expect([named().slice(0, 2), named().slice(2).sort()]).toEqual([
    ['forget_1', '0_load_1'],
    ['files_1', 'run_1'],
  ]);
});

it('only warns when the history fails after a load job', async () => {
  const { commit } = await setUp({ history: 503 });
  expect(await commit([plain('append')])).toEqual([
    expect.stringContaining('may misjudge which files are in d.t'),
    expect.stringContaining('will not list it'),
  ]);
});

it.each([403, 404])('has no history, and no warning, after %i', async (history) => {
  const { warehouse, commit } = await setUp({ history });
  expect(await warehouse.takenFiles(load())).toBeUndefined();
  expect(await warehouse.runs({ limit: 1 })).toBeUndefined();
  expect([await commit([plain('replace')]), await commit()]).toEqual([[], []]);
});

it('does not take an outage for a missing history', async () => {
  const { warehouse, commit } = await setUp({ history: 503 });
  await expect(warehouse.takenFiles(load())).rejects.toThrow('Cannot read the history');
  await expect(commit()).rejects.toThrow('Cannot read the history');
});

it('completes a definition from the live table, and keeps what the definition has', async () => {
  const { warehouse } = await setUp({
    table: () => ({
      tableConstraints: { primaryKey: { columns: ['live'] } },
      rangePartitioning: { field: 'id', range: { start: '-5', end: '5', interval: '2' } },
    }),
  });
  expect(await warehouse.complete(plain('append'))).toMatchObject({
    primaryKey: ['live'],
    rangePartitioning: { field: 'id', start: -5, end: 5, interval: 2 },
  });
  const table = { ...load().table, timePartitioning: { type: 'DAY' } };
  expect(await warehouse.complete({ ...load(), table })).toEqual(table);
});
