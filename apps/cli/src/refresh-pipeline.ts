import { realpathSync } from 'node:fs';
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
import { bundles } from './pipelines';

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
      'dist/apps/cli/command.cjs',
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
