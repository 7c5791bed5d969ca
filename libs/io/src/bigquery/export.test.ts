import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { storeFor } from '../files/store-for';
import { exportTable } from './export';
import { measureTable } from './measure';

const RUN = { id: 'run', staging: 'gs://b/run' };
const field = (name, type, more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const [ID, DAY] = [field('id', 'INTEGER'), field('day', 'DATE')];
const BY_DAY = { type: 'DAY', field: 'day' };
const JANUARY = { partitions: { from: '2026-01', to: '2026-01' } };
const schemaOf = (...fields) => ({ schema: { fields } });
const readOf = (columns = [ID, DAY], more = {}, timePartitioning = BY_DAY) => ({
  name: { dataset: 'd', table: 't' },
  table: { id: 'd.t', fields: [ID, DAY], timePartitioning },
  columns,
  ...more,
});

/** BigQuery and a bucket, as their references say. A job writes two files, and finds `listed`. */
async function fakeCloud(live = {}, { statistics = {}, listed = [0, 1, 2], later = {} } = {}) {
  const jobs = [];
  const { url, requests } = await fakeServer(({ url, body }) => {
    if (url.pathname.includes('/tables/')) {
      const table = {
        type: 'TABLE',
        location: 'EU',
        numRows: '100',
        numBytes: '9000',
        lastModifiedTime: '1',
      };
      return [200, { ...table, ...schemaOf(ID, DAY), ...live, ...(jobs.length && later) }];
    }
    if (url.searchParams.get('alt') === 'media') return [206, Buffer.from('{}\n')];
    if (url.pathname.endsWith('/o')) {
      const nameOf = (n) => `${url.searchParams.get('prefix')}00000000000${n}.jsonl`;
      return [200, { items: listed.map((n) => ({ name: nameOf(n), size: '3', generation: '7' })) }];
    }
    jobs.push(body);
    const query = {
      totalBytesProcessed: '160',
      exportDataStatistics: { fileCount: '2', rowCount: '5' },
    };
    const own = body.configuration.extract
      ? { extract: { destinationUriFileCounts: ['2'] } }
      : { query };
    return [200, { ...body, status: { state: 'DONE' }, statistics: { ...own, ...statistics } }];
  });
  const cloud = { project: 'p', bigqueryEndpoint: url, storageEndpoint: url };
  const warnings = [];
  return {
    jobs,
    requests,
    warnings,
    exported: (read = readOf()) => exportTable(cloud, RUN, read),
    measured: (read = readOf()) => measureTable(cloud, read, (warning) => warnings.push(warning)),
  };
}

describe('export', () => {
  it('extracts a whole table, and takes only the files that the job counts', async () => {
    const { exported, jobs, requests } = await fakeCloud({
      requirePartitionFilter: true,
      timePartitioning: BY_DAY,
    });
    const { files, rows } = await exported();
    const [name] = /export_[\w-]{36}/.exec(files[0].path);
    expect(jobs).toEqual([
      {
        jobReference: { projectId: 'p', location: 'EU', jobId: `headrace_run_${name}_1` },
        configuration: {
          jobTimeoutMs: '21600000',
          extract: {
            sourceTable: { projectId: 'p', datasetId: 'd', tableId: 't' },
            destinationUris: [`gs://b/run/${name}-*.jsonl`],
            destinationFormat: 'NEWLINE_DELIMITED_JSON',
          },
        },
      },
    ]);
    expect([rows, ...files.map(({ path }) => path)]).toEqual([
      100,
      `gs://b/run/${name}-000000000000.jsonl`,
      `gs://b/run/${name}-000000000001.jsonl`,
    ]);
    await buffer(storeFor(files[0].path, files[0].cloud).read(files[0]));
    expect(requests.at(-1).url.searchParams.has('generation')).toBe(false);
    expect((await exported()).files[0].path).not.toContain(name);
  });

  it.each([
    { later: { lastModifiedTime: '2' } },
    { later: { streamingBuffer: {} } },
    { statistics: { rowLevelSecurityStatistics: { rowLevelSecurityApplied: true } } },
  ])('has no count for an extract with %j', async (options) => {
    expect((await (await fakeCloud({}, options)).exported()).rows).toBeUndefined();
  });

  it('fails when a file is missing', async () => {
    const { exported } = await fakeCloud({}, { listed: [0] });
    await expect(exported()).rejects.toThrow('000000000001.jsonl, but it is gone');
  });

  it('queries only the chosen columns and partitions', async () => {
    const { exported, jobs } = await fakeCloud();
    const { files, rows } = await exported(readOf([ID], JANUARY));
    const uri = files[0].path.replace('000000000000.', '*.');
    expect([rows, files.length, jobs[0].configuration.query]).toEqual([
      5,
      2,
      {
        query:
          `EXPORT DATA OPTIONS (uri = '${uri}', format = 'JSON', overwrite = true) AS ` +
          'SELECT CAST(headrace_row.`id` AS STRING) AS `id` FROM `p.d.t` AS headrace_row ' +
          "WHERE headrace_row.`day` BETWEEN '2026-01-01' AND '2026-01-31'",
        useLegacySql: false,
      },
    ]);
  });

  const [JSON_TEXT, SPACED] = [field('j', 'JSON'), field('a b', 'STRING')];
  it.each([
    [{ streamingBuffer: {} }, readOf(), 'FROM `p.d.t`'],
    [{ type: 'VIEW' }, readOf(), 'FROM `p.d.t`'],
    [{ type: 'EXTERNAL' }, readOf(), 'FROM `p.d.t`'],
    [
      schemaOf({
        ...ID,
        policyTags: { names: ['projects/p/locations/eu/taxonomies/1/policyTags/2'] },
      }),
      readOf([ID]),
      'FROM `p.d.t`',
    ],
    [schemaOf(field('ID', 'INT64')), readOf([ID]), '.`ID` AS STRING) AS `id`'],
    [schemaOf(SPACED), readOf([SPACED]), '.`a b` AS `headrace_0`'],
    [schemaOf(JSON_TEXT), readOf([JSON_TEXT]), 'IS NULL, NULL, TO_JSON_STRING('],
    [
      { requirePartitionFilter: true, timePartitioning: { type: 'DAY' } },
      readOf([ID]),
      "WHERE _PARTITIONTIME IS NULL OR _PARTITIONTIME < '2000-01-01' OR _PARTITIONTIME >= '2000-01-01'",
    ],
    [
      { timePartitioning: { type: 'DAY' } },
      readOf([ID], JANUARY, { type: 'DAY' }),
      "WHERE _PARTITIONTIME BETWEEN '2026-01-01 00:00:00+00' AND '2026-01-31 23:59:59.999999+00'",
    ],
  ])('queries a table with %j', async (live, read, sql) => {
    const { exported, jobs } = await fakeCloud(live);
    await exported(read);
    expect(jobs[0].configuration.query.query).toContain(sql);
  });
});

describe('a view of the catalog', () => {
  const read = readOf([ID, DAY], { table: { id: 'd.t', fields: [ID, DAY], kind: 'VIEW' } });
  const viewWith = (reported, current) =>
    fakeCloud(
      { type: 'VIEW', ...schemaOf(...reported) },
      {
        statistics: {
          query: { ...schemaOf(...current), exportDataStatistics: { fileCount: '2' } },
        },
      },
    );

  it('is run by BigQuery, with the columns that it has now and not those last reported', async () => {
    const { exported, jobs } = await viewWith([ID], [ID, DAY]);
    await exported(read);
    expect(jobs.map(({ configuration }) => configuration.query.query)).toEqual([
      'SELECT * FROM `p.d.t`',
      expect.stringMatching(/^EXPORT DATA.*CAST\(headrace_row.`day` AS STRING\).*FROM `p.d.t`/),
    ]);
  });

  it('is refused once it has lost a column', async () => {
    const { measured } = await viewWith([ID, DAY], [ID]);
    await expect(measured(read)).rejects.toThrow('The view p.d.t has no column day.');
  });
});

describe('measure', () => {
  it('takes the size from a dry run and the streaming buffer', async () => {
    const { measured, jobs, warnings } = await fakeCloud({
      streamingBuffer: { estimatedRows: '1', estimatedBytes: '16' },
    });
    expect(await measured()).toEqual({ rows: 101, bytes: 176 });
    expect(await measured(readOf([ID], JANUARY))).toEqual({ rows: 21, bytes: 176 });
    expect([jobs.map(({ configuration }) => configuration.dryRun), warnings]).toEqual([
      [true, true],
      [],
    ]);
  });

  it('takes a view to be large', async () => {
    expect(await (await fakeCloud({ type: 'VIEW' })).measured()).toEqual({
      rows: 10_000_000,
      bytes: 2 ** 30,
    });
  });

  it('warns of lacking columns and of row policies', async () => {
    const record = (...fields) => field('r', 'RECORD', { fields });
    const { measured, warnings } = await fakeCloud(schemaOf(record(ID)), {
      statistics: { query: {} },
    });
    const fields = [DAY, record(ID, DAY)];
    const read = readOf(fields, { table: { id: 'd.t', fields } });
    expect(await measured(read)).toEqual({ rows: 100, bytes: 9000 });
    expect(warnings).toEqual([
      expect.stringContaining('p.d.t has no column day or r.day'),
      expect.stringContaining('row access policies'),
    ]);
  });

  it.each([
    [readOf([field('id', 'STRING')]), 'The column id of p.d.t is INTEGER, but STRING in its file.'],
    [readOf([{ ...ID, mode: 'REPEATED' }]), 'but REPEATED INTEGER in its file.'],
    [
      readOf([field('x', 'DATE', { mode: 'REQUIRED' })]),
      'p.d.t has no column x, which its file calls REQUIRED.',
    ],
    [readOf([ID], JANUARY, { type: 'DAY' }), 'is not partitioned by the DAY of ingestion'],
  ])('refuses a table that differs from its file: %#', async (read, message) => {
    await expect((await fakeCloud()).measured(read)).rejects.toThrow(message);
  });
});
