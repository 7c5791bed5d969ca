import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { Catalog, providerFields } from '@headrace/catalog';
import { storeFor } from '@headrace/io';
import {
  fakeServer,
  headrace,
  lacks,
  protoFaults,
  queryRows,
  scratch,
  startHeadrace,
  workspaceRoot,
} from '@headrace/test-support';
import { HEADER } from './support/address-pairs';
import { sandbox } from './support/sandbox';
import { useEmulators } from './support/servers';

const fieldsOf = (table: string) => providerFields(new Catalog().table(table).fields);

describe.skipIf(lacks('go', 'python3'))('with the emulators', () => {
  const emulators = useEmulators();

  async function setUp() {
    const box = await sandbox(emulators);
    const results = await box.createTable('results', fieldsOf('address_match.results'));
    const errors = await box.createTable('errors', fieldsOf('address_match.errors').slice(0, 2));
    await box.upload('in.csv', HEADER);
    const args = (input: string, ...flags: string[]) => [
      'run',
      'address-match',
      '--input-csv',
      `${box.bucket}/${input}`,
      '--results-bq-table',
      `test:${results}`,
      '--errors-bq-table',
      errors,
      ...box.runFlags,
      ...flags,
    ];
    return { ...box, results, errors, args, cwd: scratch() };
  }

  it('a glob in a bucket replaces the rows of BigQuery tables, and nothing else', async () => {
    const { upload, args, cwd, queryFlags, results, errors, objects, schemaOf } = await setUp();
    await upload('in/a.csv', `${HEADER}1 Elm St;A;b;c\nbad\n`);
    await upload('in/b.csv.gz', gzipSync(`${HEADER}2 Elm St;A;b;c\n`));
    await upload('in/deeper/c.csv', HEADER);
    const schema = await schemaOf('results');
    const rows = (table: string) =>
      queryRows(cwd, `SELECT * FROM ${table} ORDER BY 1`, ...queryFlags);

    await headrace(args('in/a.csv'), { cwd });
    expect(await headrace(args('in/*.csv*'), { cwd })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('has no file or line_number column'),
    });
    expect(await rows(results)).toMatchObject([
      { source_address: '1 elm street' },
      { source_address: '2 elm street' },
    ]);
    expect(await rows(errors)).toEqual([{ error: expect.any(String), line: 'bad' }]);

    expect((await headrace(args('in/deeper/c.csv'), { cwd })).status).toBe(0);
    expect([await rows(results), await schemaOf('results'), await objects()]).toEqual([
      [],
      schema,
      ['in.csv', 'in/a.csv', 'in/b.csv.gz', 'in/deeper/c.csv'],
    ]);
  });

  it('a missing table or object fails before any work', async () => {
    const { args, cwd, dataset } = await setUp();
    expect(
      (await headrace(args('a.csv', '--cities-bq-table', `${dataset}.none`), { cwd })).stderr,
    ).toContain(`test.${dataset}.none does not exist`);
    expect((await headrace(args('a.csv'), { cwd })).stderr).toContain(
      'there is no such bucket or object',
    );
  });

  it('csv-load takes a table’s columns from BigQuery, and query gives the local forms', async () => {
    const { upload, createTable, runFlags, queryFlags, cwd } = await setUp();
    const table = await createTable('t', [
      { name: 'ts', type: 'TIMESTAMP' },
      { name: 'ok', type: 'BOOLEAN' },
      { name: 'ns', type: 'INTEGER', mode: 'REPEATED' },
    ]);
    const errors = await createTable('e', fieldsOf('csv_load.errors'));
    const input = await upload('t.csv', 'ts;ok;ns\n1969-12-31 23:59:59.25;yes;[1]\nx;;\n');
    const load = () =>
      headrace(
        [
          'run',
          'csv-load',
          '--input-csv',
          input,
          '--table',
          table,
          '--errors-bq-table',
          errors,
          ...runFlags,
        ],
        { cwd },
      );
    expect([(await load()).status, (await load()).status]).toEqual([0, 0]);
    expect(await queryRows(cwd, `SELECT * FROM ${table}`, ...queryFlags)).toEqual([
      { ts: '1969-12-31T23:59:59.25Z', ok: true, ns: [1] },
    ]);
    expect(await queryRows(cwd, `SELECT line FROM ${errors}`, ...queryFlags)).toEqual([
      { line: 'x;;' },
    ]);
  });

  it('rows for more partitions than one load takes stop the run before any change', async () => {
    const { upload, createTable, runFlags, queryFlags, bucket } = await setUp();
    const fields = [{ name: 'day', type: 'DATE' }];
    const table = await createTable('by_day', fields);
    const errors = await createTable('rejected', fieldsOf('csv_load.errors'));
    const cwd = scratch({
      [`schemas/tables/${table.replace('.', '/')}.json`]: JSON.stringify({
        schema: { fields },
        timePartitioning: { type: 'DAY', field: 'day' },
      }),
    });
    const days = Array.from({ length: 4001 }, (_, n) =>
      new Date(n * 86_400_000).toISOString().slice(0, 10),
    );
    await upload('days.csv', ['day', ...days].join('\n'));
    const flags = [
      '--input-csv',
      `${bucket}/days.csv`,
      '--table',
      table,
      '--errors-bq-table',
      errors,
    ];
    expect(await headrace(['run', 'csv-load', ...flags, ...runFlags], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('at least 4,001 partitions'),
    });
    expect(await queryRows(cwd, `SELECT * FROM ${table}`, ...queryFlags)).toEqual([]);
  });

  it('the staged launcher writes a job that fits Dataflow’s protos, with no node_modules', async () => {
    const { bucket, createTable, cwd } = await setUp();
    cpSync(`${workspaceRoot}/dist/images/csv-load/opt`, cwd, { recursive: true });
    const [table, errors] = [
      await createTable('t', [{ name: 'only_in_bigquery', type: 'DATE' }]),
      await createTable('e', fieldsOf('csv_load.errors')),
    ];
    const { stderr } = await promisify(execFile)(
      `${cwd}/headrace/main.cjs`,
      [
        ...[
          '--runner=DataflowRunner',
          '--project=test',
          '--region',
          'europe-west1',
          '--job_name=csv-load-1',
          `--template_location=${bucket}/job_object`,
        ],
        ...[
          `--staging_location=${bucket}/staging`,
          `--temp_location=${bucket}/temp`,
          '--sdk_container_image=image@sha256:1',
          '--labels={"team":"data"}',
        ],
        ...[
          '--no_use_public_ips',
          '--worker_machine_type=e2-standard-2',
          '--experiments=a',
          '--experiments=b',
          '--flexrs_goal=x',
          '--write=',
        ],
        ...[`--input_csv=${bucket}/in.csv`, `--table=${table}`, `--errors_bq_table=${errors}`],
        ...[
          `--storage_endpoint=${emulators.storageEndpoint}`,
          `--bigquery_endpoint=${emulators.bigqueryEndpoint}`,
        ],
      ],
      { cwd: '/' },
    );
    expect(stderr.match(/^warning.*/gm)).toEqual([
      'warning: The launcher ignores the flag flexrsGoal.',
    ]);

    const read = (path: string) =>
      storeFor(path, { storageEndpoint: emulators.storageEndpoint }).readIfPresent(path);
    const job = JSON.parse(String(await read(`${bucket}/job_object`)));
    expect(protoFaults('Job', job)).toEqual([]);
    expect(job).toMatchObject({
      projectId: 'test',
      name: 'csv-load-1',
      type: 'JOB_TYPE_BATCH',
      labels: { team: 'data' },
    });
    expect(job.environment.experiments).toEqual(
      expect.arrayContaining(['use_runner_v2', 'a', 'b']),
    );
    expect(job.environment.workerPools).toMatchObject([
      {
        machineType: 'e2-standard-2',
        ipConfiguration: 'WORKER_IP_PRIVATE',
        autoscalingSettings: { maxNumWorkers: 10 },
        sdkHarnessContainerImages: [{ containerImage: 'image@sha256:1' }],
      },
    ]);
    expect(String(await read(job.environment.sdkPipelineOptions.options.pipelineUrl))).toMatch(
      /only_in_bigquery[^]*beam:env:docker:v1/,
    );
  });

  describe('--runner dataflow', () => {
    /** Refuses the first submission with a 429, then runs the job until it is told how it ends. */
    async function fakeDataflow(onPoll: () => Promise<string>) {
      let isCancelled = false;
      const server = await fakeServer(async ({ method, url }) => {
        if (server.requests.length === 1) return [429];
        if (method === 'POST' && url.pathname.endsWith(':launch')) return [409];
        if (url.searchParams.has('name'))
          return [200, { jobs: [{ id: 'j1', name: url.searchParams.get('name') }] }];
        if (method === 'POST') return [200, { id: 'j1' }];
        if (url.pathname.endsWith('/messages'))
          return [
            200,
            { jobMessages: [{ messageText: 'Harness said: UserError: in.csv is empty.' }] },
          ];
        isCancelled ||= method === 'PUT';
        return [
          200,
          { id: 'j1', currentState: `JOB_STATE_${isCancelled ? 'CANCELLED' : await onPoll()}` },
        ];
      });
      return {
        ...server,
        flags: [
          '--runner',
          'dataflow',
          '--region',
          'europe-west1',
          '--dataflow-endpoint',
          server.url,
        ],
      };
    }

    it('submits a job, and says why it failed', async () => {
      const { args, cwd } = await setUp();
      const { flags, requests } = await fakeDataflow(async () => 'FAILED');
      const outcome = await headrace(
        args(
          'in.csv',
          ...flags,
          '--sdk_container_image',
          'image',
          '--max_num_workers',
          '3',
          '--network',
          'n',
        ),
        { cwd },
      );
      expect(outcome).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('error: in.csv is empty.'),
      });
      expect(requests[1].url.pathname).toBe('/v1b3/projects/test/locations/europe-west1/jobs');
      expect(protoFaults('Job', requests[1].body)).toEqual([]);
      expect(requests[1].body).toMatchObject({
        name: expect.stringMatching(/^address-match-\d/),
        environment: { workerPools: [{ network: 'n', autoscalingSettings: { maxNumWorkers: 3 } }] },
      });
    });

    it('launches a template, finds the job when a retry is told that it exists, and prints the report that its job leaves', async () => {
      const { args, cwd, upload, bucket } = await setUp();
      const { flags, requests } = await fakeDataflow(async () => {
        await upload(
          `temp/headrace/${requests[1].body.launchParameter.parameters.run_id}/report.json`,
          '{"input_records": 5, "warnings": []}',
        );
        return 'DONE';
      });
      const { stdout } = await headrace(
        args('in.csv', ...flags, '--flex-template', 'gs://t/spec.json', '--json'),
        { cwd },
      );
      expect(JSON.parse(stdout).input_records).toBe(5);
      expect(protoFaults('LaunchFlexTemplateRequest', requests[1].body)).toEqual([]);
      expect(requests[1].body).toMatchObject({
        launchParameter: {
          containerSpecGcsPath: 'gs://t/spec.json',
          parameters: { input_csv: `${bucket}/in.csv` },
        },
      });
    });

    it('cancels the job on Ctrl-C', async () => {
      const { args, cwd, objects } = await setUp();
      const { flags, requests } = await fakeDataflow(async () => 'RUNNING');
      const { child, outcome } = startHeadrace(
        args('in.csv', ...flags, '--sdk-container-image', 'image'),
        { cwd },
      );
      await vi.waitUntil(() => requests.length > 2, { timeout: 60_000 });
      child.kill('SIGINT');
      expect(await outcome).toMatchObject({
        status: 130,
        stderr: expect.stringContaining('No table was changed'),
      });
      expect(requests.filter(({ method }) => method === 'PUT').map(({ body }) => body)).toEqual([
        { requestedState: 'JOB_STATE_CANCELLED' },
      ]);
      expect(await objects()).toEqual(['in.csv']);
    });
  });
});

describe('query on BigQuery', () => {
  async function fakeBigQuery({ estimate = 1, state = 'DONE' }) {
    const page = {
      schema: { fields: [{ name: 'n', type: 'INTEGER' }] },
      rows: Array(500).fill({ f: [{ v: '1' }] }),
      totalRows: '2000000',
      pageToken: 'more',
    };
    const job = {
      jobReference: { jobId: 'j', location: 'EU' },
      status: { state },
      statistics: { query: { totalBytesProcessed: String(estimate) } },
    };
    const { url, requests } = await fakeServer(({ url }) => [
      200,
      url.pathname.includes('/queries/') ? page : job,
    ]);
    const place = ['--warehouse', 'bigquery', '--project', 'p', '--bigquery-endpoint', url];
    const start = (...flags: string[]) =>
      startHeadrace(['query', 'SELECT n', ...place, ...flags], { cwd: scratch() });
    const calls = (part: string) => requests.filter(({ url }) => url.pathname.includes(part));
    return { start, calls };
  }

  it('has a cap until it is raised, and fetches only the rows that a table shows', async () => {
    const { start, calls } = await fakeBigQuery({ estimate: 2 ** 40 });
    expect(await start().outcome).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/read 1TiB, but the limit is 100GiB[^]*--max-bytes-billed/),
    });
    expect(await start('--max-bytes-billed', '2 TB').outcome).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('(2,000,000 rows, of which the first 1000 are shown'),
    });
    expect(calls('/queries/')).toHaveLength(2);
  });

  it('cancels the job on Ctrl-C', async () => {
    const { start, calls } = await fakeBigQuery({ state: 'RUNNING' });
    const { child, outcome } = start();
    await vi.waitUntil(() => calls('/jobs/').length, { timeout: 60_000 });
    child.kill('SIGINT');
    expect(await outcome).toMatchObject({
      status: 130,
      stderr: 'Interrupted. The query was cancelled.\n',
    });
    expect(calls('/cancel')).toHaveLength(1);
  });
});
