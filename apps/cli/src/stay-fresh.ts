// In a workspace, nothing runs that is older than its source.
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { isUserError, printable } from '@headrace/base';
import {
  appTypes,
  type Catalog,
  isStale,
  parseTableName,
  type PipelineFile,
  tablePath,
  viewsOfApps,
} from '@headrace/catalog';
import { bundles, pipelinesNamedIn } from './pipelines';

const HAS_RESTARTED = Symbol.for('headrace.hasRestarted');

/**
 * Hands over to a new copy of the command if this one is stale, and says whether it did. The copy
 * runs in this process, so it has the same signals, streams and exit code.
 */
export function restartIfStale(args: string[]): boolean {
  if (HAS_RESTARTED in globalThis || __filename !== bundles.pathOf('cli')) return false;
  if (bundles.isStale('cli')) {
    // An edit to a library makes the pipeline stale too, and one build is quicker than two.
    const wantsHelp = args.some((arg) => ['help', '--help', '--help-all', '-h'].includes(arg));
    bundles.refresh(['cli', ...(wantsHelp ? [] : pipelinesNamedIn(args))], console.error);
  } else if (!bundles.isNewerThanProcess('cli')) {
    return false;
  }
  Reflect.set(globalThis, HAS_RESTARTED, true);
  const load = createRequire(__filename);
  Reflect.deleteProperty(load.cache, __filename);
  load(__filename);
  return true;
}

const isOwn = ({ folder }: Catalog): boolean =>
  basename(folder) === 'schemas' && realpathSync(dirname(folder)) === bundles.root;

function hasStaleTypes({ name, parameters }: PipelineFile, catalog: Catalog): boolean {
  // The types come from the workspace's own catalog, and need not match another.
  if (!bundles.hasSources || !isOwn(catalog)) return false;
  try {
    // Only the analyser could tell, and a run on BigQuery must not need it. The type check does tell.
    if (viewsOfApps(catalog, [name]).length) return false;
    const tables = parameters.flatMap(({ schema }) => (schema ? parseTableName(schema) : []));
    const paths = [
      'dist/apps/cli/main.cjs',
      `apps/${name}/src/schema.generated.ts`,
      `schemas/pipelines/${name}.json`,
      ...tables.map((table) => `schemas/${tablePath(table)}`),
    ];
    return !bundles.passes(`${name}.types`, paths, () => !appTypes(catalog, [name]).some(isStale));
  } catch (error) {
    // A table's file is faulty or gone, and `schema types` says which.
    if (isUserError(error)) return true;
    throw error;
  }
}

/**
 * Builds a pipeline if it is stale. Stale types only get a warning: those of an older generator
 * still work, and the run itself refuses columns that do not fit.
 */
export function refreshPipeline(pipeline: PipelineFile, catalog: Catalog): void {
  const { name } = pipeline;
  if (hasStaleTypes(pipeline, catalog)) {
    console.error(
      printable(
        `warning: The types in apps/${name}/src/schema.generated.ts are out of date. Run \`npx headrace schema types\`.`,
      ),
    );
  }
  bundles.refresh([name], console.error);
}
