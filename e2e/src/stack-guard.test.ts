// The stacks' guard with its state on Cloud Storage. infra/ tests its rules on the local backend.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { lacks, scratch, workspaceRoot } from '@headrace/test-support';
import { startStorageEmulator } from './support/storage-emulator';

it.skipIf(lacks('terraform', 'go'))(
  'refuses a drop until it is approved, and again once the column is back',
  { timeout: 1_200_000 },
  async () => {
    const [objects, outdir] = [scratch({ 'state/other': '' }), scratch()];
    const { endpoint, stop } = await startStorageEmulator(objects);
    onTestFinished(stop);
    const env = {
      ...process.env,
      CHECKPOINT_DISABLE: '1',
      STORAGE_EMULATOR_HOST: endpoint,
      GOOGLE_BACKEND_STORAGE_CUSTOM_ENDPOINT: `${endpoint}/storage/v1/`,
      GOOGLE_OAUTH_ACCESS_TOKEN: 'unused',
    };
    const terraform = (...args: string[]) =>
      spawnSync('terraform', [...args, '-no-color'], {
        cwd: `${outdir}/stacks/tables`,
        env,
        encoding: 'utf8',
      });
    const apply = () => terraform('apply', '-auto-approve');
    function synth(names: string[], approvals = []) {
      const catalogFolder = scratch({
        'tables/s/t.json': names.map((name) => ({ name, type: 'STRING' })),
        'approvals.json': approvals,
      });
      const state = { bucket: 'state', prefix: 'headrace/dev' };
      const options = JSON.stringify({ catalogFolder, outdir, state });
      execFileSync(
        process.execPath,
        ['--import', 'tsx', 'infra/src/guard/stand-in-main.ts', options],
        { cwd: workspaceRoot },
      );
    }
    const approved = [{ table: 's.t', rule: 'column-removed', column: 'b', reason: 'Unused.' }];
    const refusal = { status: 1, stderr: expect.stringContaining('s.t: column b is dropped') };

    synth(['a', 'b']);
    expect(terraform('init')).toMatchObject({ status: 0 });
    expect(apply()).toMatchObject({ status: 0 });
    expect(existsSync(`${objects}/state/headrace/dev/default.tfstate`)).toBe(true);
    synth(['a']);
    expect(apply()).toMatchObject(refusal);
    synth(['a'], approved);
    expect(apply()).toMatchObject({ status: 0 });
    expect(terraform('plan').stdout).toContain('No changes.');
    synth(['a', 'b'], approved);
    expect(apply()).toMatchObject({ status: 0 });
    synth(['a'], approved);

    // A pull request's planner cannot lock, so it has to get its verdict while another holds the lock.
    const lock = `${endpoint}/upload/storage/v1/b/state/o?uploadType=media&name=headrace/dev/default.tflock`;
    await fetch(lock, { method: 'POST', body: '{}' });
    expect(terraform('plan').stderr).toContain('state lock');
    expect(terraform('plan', '-lock=false')).toMatchObject(refusal);
  },
);
