import { didYouMean, quote } from '@headrace/base';
import { namesIn, viewsIn } from '../read/disk';
import type { JsonPath, Report } from '../model/findings';
import { isOutput, type PipelineFile, type Resources } from '../model/pipeline';
import { datasetOf, tableId, tablePath, tryParseTableName } from '../model/table-name';
import { holdsView } from '../read/view-files';

/** A table file that holds a view is among the `tables`. */
export function namesInCatalog(root: string): Resources & { views: string[] } {
  const tables = namesIn(`${root}/tables`);
  const views = viewsIn(root);
  return {
    tables: tables.map((path) => path.replace('/', '.')),
    views,
    datasets: [
      ...namesIn(`${root}/datasets`),
      ...tables.map((path) => path.split('/')[0]!),
      ...views.map((id) => datasetOf(id)),
    ],
    buckets: namesIn(`${root}/buckets`),
  };
}

/** Checks that everything a pipeline names has a file in its catalog. */
export function checkReferences(pipeline: PipelineFile, root: string, report: Report): void {
  const known = namesInCatalog(root);
  const check = (
    kind: keyof Resources,
    written: string,
    path: JsonPath,
    isWritten: boolean,
  ): void => {
    const table = kind === 'tables' ? tryParseTableName(written) : undefined;
    const name = table ? tableId(table) : written;
    const isView =
      table &&
      (known.views.includes(name) || (isWritten && holdsView(`${root}/${tablePath(table)}`)));
    if (isView && isWritten) {
      const message = `${quote(name)} is a view, which holds no rows. A pipeline can only read it, so name a table here.`;
      report('broken-reference', path, message);
    }
    if (isView || known[kind].includes(name)) return;
    const file = `${kind}/${kind === 'tables' ? name.replace('.', '/') : name}.json`;
    const hint = didYouMean(name, [...known[kind], ...(table && !isWritten ? known.views : [])]);
    report(
      'broken-reference',
      path,
      `The ${kind.slice(0, -1)} ${quote(name)} has no file. Add ${file}.${hint}`,
    );
  };

  for (const parameter of pipeline.parameters) {
    const { name, type, schema, default: given } = parameter;
    if (!schema) continue;
    const fallback = type === 'table' ? given : undefined;
    if (fallback) check('tables', fallback, ['parameters', name, 'default'], isOutput(parameter));
    if (schema !== fallback)
      check('tables', schema, ['parameters', name, 'schema'], isOutput(parameter));
  }
  for (const access of ['reads', 'writes'] as const) {
    for (const kind of ['tables', 'datasets', 'buckets'] as const) {
      pipeline[access][kind].forEach((name, index) =>
        check(kind, name, [access, kind, index], access === 'writes'),
      );
    }
  }
}
