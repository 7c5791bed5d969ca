import { join } from 'node:path';
import { blameAuthor, Bundles, loadBundle, UserError } from '@headrace/base';
import type { RunOptions, RunReport } from '@headrace/runtime';

// Each pipeline is bundled on its own, beside this command, so a new one needs no edit here.
export const bundles: Bundles = new Bundles(join(__dirname, '../../..'));

/** The pipelines that have code, built or not. */
export function pipelineApps(): string[] {
  return bundles.apps().filter((name) => name !== 'cli');
}

/** The pipeline that a command line names: one, or none. */
export function pipelinesNamedIn(args: string[]): string[] {
  const position = args.indexOf('run');
  return position < 0 ? [] : pipelineApps().filter((name) => name === args[position + 1]);
}

interface Runnable {
  run(options: RunOptions): Promise<RunReport>;
}

export function loadPipeline(name: string): Runnable {
  let loaded: Partial<Runnable>;
  try {
    loaded = loadBundle(bundles.pathOf(name)) as Partial<Runnable>;
  } catch (error) {
    throw blameAuthor(error, `Loading the pipeline ${name}`);
  }
  if (typeof loaded.run === 'function') return loaded as Runnable;
  throw new UserError(
    `apps/${name}/src/main.ts must export the pipeline’s run function, and does not.`,
  );
}
