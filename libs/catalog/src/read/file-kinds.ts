import type { Kind } from '../model/resources';
import type { SourceFile } from './json-text';

/** A file that was named or found, on disk or in a commit. */
export interface ListedFile extends SourceFile {
  /** The absolute path, with forward slashes. */
  fullPath: string;
  /** The path below the folder that was searched. Undefined for a file named by itself. */
  foundAs?: string;
  /** Whether it lies in its place in a catalog. */
  inCatalog?: boolean;
  /** In a comparison outside a catalog: what its table is called, and what else an approval may call it. */
  name?: string;
  aliases?: string[];
}

export interface Identity {
  kind: Kind | 'approvals' | 'imported';
  /** `dataset.table`, or the name of the dataset, bucket or pipeline. */
  name: string;
  /** The folder in which the file lies as it would in a catalog, if there is one. */
  root?: string;
}

const VIEW_FILE = /^(.*)\/views\/([^/]+)\/([^/]+)\.(json|[sS][qQ][lL])$/;

const isInCatalogCalledViews = (path: string): boolean =>
  /(?<!\/schemas)\/views\/(dataset|bucket|pipeline)s\/[^/]+\.json$/.test(path);

/** A project may be called `tables` or `views`, and its own files are then none of a dataset `schemas`. */
const PROJECT_FILE = /(?<!\/schemas\/(?:tables|views))\/schemas\/(approvals|imported)\.json$/;

/** What a file is, judging by its path alone. */
export function identify(file: ListedFile): Identity {
  const { fullPath, name } = file;
  const isProjects = PROJECT_FILE.test(fullPath);
  const view = file.inCatalog === false || isProjects ? null : VIEW_FILE.exec(fullPath);
  if (view && !isInCatalogCalledViews(fullPath))
    return { kind: 'view', root: view[1], name: `${view[2]}.${view[3]}` };
  const table = !isProjects && /^(.*)\/tables\/([^/]+)\/([^/]+)\.json$/.exec(fullPath);
  if (table) return { kind: 'table', root: table[1], name: name ?? `${table[2]}.${table[3]}` };
  const other = /^(.*)\/(dataset|bucket|pipeline)s\/([^/]+)\.json$/.exec(fullPath);
  if (other) return { kind: other[2] as Kind, root: other[1], name: other[3]! };
  const approvals = /^(.*)\/approvals\.json$/.exec(fullPath);
  if (approvals) return { kind: 'approvals', root: approvals[1], name: 'approvals' };
  const imported = /^(.*)\/imported\.json$/.exec(fullPath);
  if (imported && file.inCatalog !== false)
    return { kind: 'imported', root: imported[1], name: 'imported' };
  return looseTable(file);
}

export function looseTable({ fullPath, foundAs, name }: ListedFile): Identity {
  return { kind: 'table', name: name ?? withoutJson(foundAs ?? fullPath.split('/').at(-1)!) };
}

export const isJsonName = (path: string): boolean => /\.json$/i.test(path);

export const isSqlName = (path: string): boolean => /\.sql$/i.test(path);

/** Whether a file is SQL outside any folder of views. */
export const isLooseSql = (fullPath: string): boolean =>
  /\.sqlx?$/i.test(fullPath) && !/\/views\/([^/]+\/){0,2}[^/]+$/.test(fullPath);

/** Whether someone may expect a catalog to read a file of this name. */
export const isCatalogName = (path: string): boolean => /\.(json|sqlx?)$/i.test(path);

export const withoutJson = (path: string): string => path.replace(/\.json$/i, '');

/** Prose, programs but SQL, data, media and Terraform's own records, which are not opened in a search. */
const NEVER_A_SCHEMA =
  /\.(md|rst|adoc|html?|css|py|pyc|ipynb|[cm]?[jt]sx?|map|go|java|kt|scala|rb|rs|cs|sh|proto|[ct]sv|(nd)?jsonl|ndjson|parquet|avro|orc|xlsx?|duckdb|db|log|png|jpe?g|gif|svg|ico|pdf|mp4|woff2?|zip|t?gz|tar|jar|whl|so|exe|lock|tfplan|tfstate(\.backup)?)$/i;

export const mayBeSchema = (name: string): boolean => !NEVER_A_SCHEMA.test(name);
