import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { storeFor } from '@headrace/io';
import {
  fakeServer,
  headrace,
  lacks,
  protoFaults,
  startHeadrace,
  workspaceRoot,
} from '@headrace/test-support';
import { addressSandbox } from './support/address-sandbox';
import { useEmulators } from './support/servers';
import { fieldsOf } from './support/warehouse';

describe.skipIf(lacks('go', 'python3'))('Dataflow, beside the emulators', () => {
  const emulators = useEmulators();

  it('the staged launcher writes a job that fits Dataflow’s protos, with no node_modules', async () => {
    const { bucket, createTable, cwd } = await addressSandbox(emulators);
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
      const { args, cwd } = await addressSandbox(emulators);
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
      const { args, cwd, upload, bucket } = await addressSandbox(emulators);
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
      const { args, cwd, objects } = await addressSandbox(emulators);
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
