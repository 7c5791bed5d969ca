import { parseArgs } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { runMain } from '@headrace/base';
import { camelCase } from '@headrace/catalog';
import type { PipelineDefinition, PipelineTypes } from '../job/define-pipeline';
import { helpWithStages } from '../local/threads';

/** Reads `--x=y`, `--x y` and a bare `--x`, whatever the names. A repeated flag makes a list. */
export function readFlags(args: string[]): Record<string, string> {
  const flags: Record<string, string> = {};
  const { tokens } = parseArgs({ args, strict: false, tokens: true });
  for (const [index, token] of tokens.entries()) {
    if (token.kind !== 'option') continue;
    const next = tokens[index + 1];
    const value = token.value ?? (next?.kind === 'positional' ? next.value : 'true');
    const name = camelCase(token.name);
    const isList = name === 'experiments' || name === 'dataflowServiceOptions';
    flags[name] = isList && flags[name] ? `${flags[name]},${value}` : value;
  }
  return flags;
}

/**
 * What a pipeline's bundle does when a runner starts it as a program: in a thread it helps the local
 * runner; given a worker's flags it is a worker; and otherwise it is a Flex Template's launcher.
 */
export function bundleMain<T extends PipelineTypes>(pipeline: PipelineDefinition<T>): void {
  if (!isMainThread) return helpWithStages();
  runMain(async () => {
    const flags = readFlags(process.argv.slice(2));
    const { id, provisionEndpoint, controlEndpoint } = flags;
    if (!id || !(provisionEndpoint ?? controlEndpoint)) {
      return (await import('../dataflow/launcher')).launch(pipeline, flags);
    }
    // A worker's open channels would keep the process alive.
    const { boot } = await import('./boot');
    // Prism puts the id in quotes, and no shell takes them off.
    await boot(__filename, { ...flags, id: id.replace(/^'(.*)'$/, '$1') }).catch(
      (error: unknown) => {
        console.error(error);
        process.exit(1);
      },
    );
    process.exit(0);
  });
}
