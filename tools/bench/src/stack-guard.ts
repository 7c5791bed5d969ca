import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { type Result, sideBySide, timeOnce, timesAsLong } from './measure';

/**
 * What the guard inside a stack adds to a plan. The tables are stand-ins that cost Terraform almost
 * nothing, where a real one costs a call to BigQuery, so the seconds tell more than the ratio.
 */
export function stackGuardBenchmarks(
  folder: string,
  { before, after }: { before: string; after: string },
): Result[] {
  const stack = (isGuarded: boolean, catalogFolder: string): ((...args: string[]) => number) => {
    const outdir = join(folder, `guarded-${isGuarded}`);
    const state = { path: `${outdir}.tfstate` };
    const options = JSON.stringify({ catalogFolder, outdir, state, isGuarded });
    timeOnce([process.execPath, '--import', 'tsx', 'infra/src/guard/stand-in-main.ts', options]);
    const terraform = (...args: string[]): number =>
      timeOnce(['terraform', `-chdir=${outdir}/stacks/tables`, ...args], {
        CHECKPOINT_DISABLE: '1',
      });
    terraform('init');
    return terraform;
  };
  stack(false, before)('apply', '-auto-approve');
  cpSync(join(folder, 'guarded-false.tfstate'), join(folder, 'guarded-true.tfstate'));
  stack(true, before)('apply', '-auto-approve');

  return Object.entries({ 'no change': before, 'a column more in each': after }).map(
    ([changed, catalog]) => {
      const [guarded, plain] = [stack(true, catalog), stack(false, catalog)];
      return timesAsLong(
        `plan of 1,000 stand-in tables, ${changed}: with the guard against without`,
        ...sideBySide(
          1,
          () => guarded('plan'),
          () => plain('plan'),
        ),
      );
    },
  );
}
