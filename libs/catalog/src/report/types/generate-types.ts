import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { explainFileError } from '@headrace/base';
import type { Catalog } from '../../check/catalog';
import type { Table } from '../../model/table';
import { parseTableName, tableId } from '../../model/table-name';
import { displayPath, isFolder } from '../../read/disk';
import { pipelineTypes } from './pipeline-types';
import { rowTypes } from './row-types';

export interface GeneratedFile {
  path: string;
  source: string;
}

const sourceOf = (parts: string[]): string =>
  ['// Generated from schemas/ by `headrace schema types`. Do not edit.\n', ...parts].join('\n');

/**
 * The row types of every table, as one module.
 * @param views With their columns, which only the analyser can tell.
 */
export function catalogTypes(catalog: Catalog, views: readonly Table[] = []): string {
  const tables = catalog.tableIds().filter((id) => !views.some((view) => view.id === id));
  return sourceOf(rowTypes([...tables.map((id) => catalog.table(id)), ...views]));
}

const appFolder = ({ folder }: Catalog, name: string): string =>
  join(dirname(folder), 'apps', name, 'src');

/** The views whose columns `appTypes` must be given. A table file that lists them needs no help. */
export function viewsOfApps(catalog: Catalog, names = catalog.pipelineNames()): string[] {
  const ids = names
    .filter((name) => isFolder(appFolder(catalog, name)))
    .flatMap((name) => catalog.pipeline(name).parameters)
    .flatMap(({ schema }) => (schema ? tableId(parseTableName(schema)) : []));
  return [...new Set(ids)].filter(
    (id) => catalog.findView(id) && !catalog.findTable(id)?.fields.length,
  );
}

/** One module for each pipeline that has an app beside the catalog, with only the tables it names. */
export function appTypes(
  catalog: Catalog,
  names = catalog.pipelineNames(),
  views: readonly Table[] = [],
): GeneratedFile[] {
  return names.flatMap((name) => {
    const folder = appFolder(catalog, name);
    if (!isFolder(folder)) return [];
    const parts = pipelineTypes(catalog.pipeline(name), (table) => catalog.table(table), views);
    return { path: displayPath(join(folder, 'schema.generated.ts')), source: sourceOf(parts) };
  });
}

export function isStale({ path, source }: GeneratedFile): boolean {
  return !existsSync(path) || readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== source;
}

export function writeGenerated({ path, source }: GeneratedFile): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, source);
  } catch (error) {
    throw explainFileError(error, 'write', path);
  }
}
