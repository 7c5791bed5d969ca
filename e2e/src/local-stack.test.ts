import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  headrace,
  lacks,
  queryRows,
  scratch,
  workspaceRoot,
  writeFiles,
} from '@headrace/test-support';

const ORDERS = 'schemas/tables/shop/big orders.json';
const id = { name: 'id', type: 'INT64' };

it.skipIf(lacks('terraform'))(
  'a schema file becomes a table, in the prod synth and for real in the local stack',
  { timeout: 400_000 },
  async () => {
    const cwd = scratch({ 'in.csv': 'id\n7' });
    for (const path of [
      // Each table costs a process, so this is the least that has something to keep out of prod.
      'schemas/buckets',
      'schemas/datasets/sales.json',
      'schemas/tables/sales',
      'schemas/pipelines/daily-revenue.json',
      'infra/cdktf.json',
      'infra/environments.json',
      'infra/tsconfig.json',
      'tsconfig.base.json',
    ]) {
      cpSync(`${workspaceRoot}/${path}`, `${cwd}/${path}`, { recursive: true });
    }
    for (const path of ['node_modules', 'libs', 'infra/src'])
      symlinkSync(`${workspaceRoot}/${path}`, `${cwd}/${path}`);
    const run = (program: string, ...args: string[]) => {
      const env = {
        ...process.env,
        CHECKPOINT_DISABLE: '1',
        FORCE_COLOR: '0',
        TF_CLI_ARGS: '-no-color',
      };
      const { status, stdout, stderr } = spawnSync(`${cwd}/node_modules/.bin/${program}`, args, {
        cwd: `${cwd}/infra`,
        env,
        encoding: 'utf8',
      });
      return { status, output: stdout + stderr };
    };
    const succeeding = (text: string) => ({ status: 0, output: expect.stringContaining(text) });
    const deployTarget = (env: string) => run('tsx', 'src/deploy.ts', '--env', env);

    expect(deployTarget('local')).toEqual(succeeding('Apply complete'));
    expect(existsSync(`${cwd}/.headrace/buckets/input`)).toBe(true);

    writeFiles(cwd, { [ORDERS]: [id] });
    expect(run('cdktf', 'deploy', 'local', '--auto-approve')).toEqual(
      succeeding('1 added, 1 changed, 0 destroyed'),
    );
    expect(readFileSync(`${cwd}/infra/cdktf.out/stacks/prod/cdk.tf.json`, 'utf8')).toContain(
      '"table_id": "big orders"',
    );
    expect(await queryRows(cwd, 'FROM shop."big orders"')).toEqual([]);
    const resourcesIn = (name: string) =>
      JSON.stringify(
        JSON.parse(readFileSync(`${cwd}/infra/cdktf.out/stacks/${name}/cdk.tf.json`, 'utf8'))
          .resource,
      );
    expect(resourcesIn('prod')).not.toMatch(/sales|daily.revenue/);
    expect(resourcesIn('dev')).toMatch(/table_sales_orders.*pipeline-daily-revenue/);
    expect(resourcesIn('local')).toMatch(/table_sales_orders/);

    await headrace(['run', 'csv-load', '--input-csv', 'in.csv', '--table', 'shop.big orders'], {
      cwd,
    });
    const number = { ...id, name: 'number' };
    const note = { name: 'note', type: 'STRING' };
    writeFiles(cwd, { [ORDERS]: [{ ...number, was: { name: 'id' } }, note] });
    expect(run('cdktf', 'deploy', 'local', '--auto-approve').status).toBe(0);
    writeFiles(cwd, { [ORDERS]: [number, note] });
    expect(deployTarget('local')).toEqual(succeeding('No changes'));
    writeFiles(cwd, { [ORDERS]: [number] });
    expect(run('cdktf', 'deploy', 'local', '--auto-approve')).toEqual({
      status: 1,
      output: expect.stringContaining('shop.big orders: column note is dropped'),
    });
    // cdktf may exit before it has printed its last lines.
    expect(run('cdktf', 'destroy', 'local', '--auto-approve', '--skip-synth').status).toBe(0);
    expect(
      JSON.parse(readFileSync(`${cwd}/.headrace/terraform.tfstate`, 'utf8')).resources,
    ).toEqual([]);
    expect(await queryRows(cwd, 'FROM shop."big orders"')).toEqual([{ number: 7, note: null }]);

    const config = readFileSync(`${cwd}/infra/environments.json`, 'utf8');
    writeFiles(cwd, {
      'infra/environments.json': config.replace(
        /"project": "[^"]*"/,
        '"project": "your-project-dev"',
      ),
    });
    expect(deployTarget('dev')).toEqual({
      status: 1,
      output: expect.stringContaining('In environments.json, set project'),
    });
  },
);
