import { quote } from '@headrace/base';
import { type Finding, finding } from '../model/findings';
import { markCatalogs } from '../read/catalog-roots';
import { isFoundSql, listWithSql, slashed } from '../read/disk';
import {
  identify,
  isCatalogName,
  isJsonName,
  isLooseSql,
  isSqlName,
  type ListedFile,
} from '../read/file-kinds';
import { withoutExtension } from '../read/view-files';
import { checkEnvironments } from './environment-rules';
import { foldWarnings } from './fold-warnings';
import { checkForeignKeys } from './foreign-keys';
import { checkImported } from './imported-rules';
import { type Item, readItems } from './read-item';
import { checkReferences } from './references';
import { checkViewReferences } from './view-rules';

export interface CheckResult {
  findings: Finding[];
  checked: number;
  /** JSON files that are clearly no schemas. */
  passedOver: number;
}

/** Files are read one at a time and let go, so memory does not grow with the catalog. */
function checkAll(files: readonly ListedFile[], onItem?: (item: Item) => void): CheckResult {
  const result: CheckResult = { findings: [], checked: 0, passedOver: 0 };
  const tables = new Map<string, string>();
  const queries = new Set(
    files.flatMap(({ fullPath: path }) => (isSqlName(path) ? withoutExtension(path) : [])),
  );
  for (const listed of new Map(files.map((file) => [file.fullPath, file])).values()) {
    // A view's settings are read with its query.
    const isSettings =
      isJsonName(listed.fullPath) && queries.has(withoutExtension(listed.fullPath));
    if (isSettings && identify(listed).kind === 'view') {
      result.checked++;
      continue;
    }
    const items = readItems(listed);
    if (items.some(({ otherForm }) => !otherForm)) result.checked++;
    else if (items.length === 0 && isJsonName(listed.path)) result.passedOver++;
    for (const item of items) {
      const { kind, name, root, file, table, pipeline, inCatalog } = item;
      if (pipeline) checkReferences(pipeline, root!, file.report);
      if (table && inCatalog) checkForeignKeys(table, root!, file.report);
      if (item.imported) checkImported(item.imported, root!, file.report);
      if (inCatalog) checkEnvironments(item);
      if (kind === 'view') checkViewReferences(item);
      if ((kind === 'table' || item.view) && inCatalog) {
        const key = `${root}/${name.toLowerCase()}`;
        if (tables.get(key) === name) {
          const message = `${quote(name)} is defined by another file too. Delete or rename one.`;
          const isKnown = file.findings.some(({ rule }) => rule === 'duplicate-name');
          if (!isKnown) file.report('duplicate-name', [], message);
        } else if (tables.has(key)) {
          const message = `${quote(name)} differs from ${quote(tables.get(key))} only in letter case. BigQuery tells them apart; DuckDB, macOS and Windows do not.`;
          file.report('awkward-name', [], message);
        }
        tables.set(key, name);
      }
      onItem?.(item);
    }
    const findings = items
      .flatMap(({ file }) => file.findings)
      .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
    for (const each of foldWarnings(findings)) result.findings.push(each);
  }
  return result;
}

/** Checks any files and folders. */
export function checkPaths(paths: readonly string[], onItem?: (item: Item) => void): CheckResult {
  const files = paths.flatMap(listWithSql);
  markCatalogs(files);
  const roots = new Set(files.flatMap((file) => (file.inCatalog ? identify(file).root! : [])));
  // A catalog under another name may share its folder with the rest of a project.
  const folders = [...roots].flatMap((root) =>
    root.endsWith('/schemas') ? `${root}/` : [`${root}/tables/`, `${root}/views/`],
  );
  const isStray = ({ inCatalog, foundAs, fullPath }: ListedFile): boolean =>
    !inCatalog &&
    foundAs !== undefined &&
    isCatalogName(fullPath) &&
    folders.some((folder) => fullPath.startsWith(folder));
  const result = checkAll(
    files.filter((file) => !isStray(file) && !isFoundSql(file)),
    onItem,
  );
  for (const path of new Set(files.filter(isStray).map((file) => file.path)))
    result.findings.push(misplacedFile(path));
  return result;
}

const PLACES =
  'tables/<dataset>/<table>.json, views/<dataset>/<view>.json, datasets/<name>.json, buckets/<name>.json or pipelines/<name>.json';

export function misplacedFile(path: string): Finding {
  if (isJsonName(path))
    return finding('misplaced-file', path, `Nothing reads a file here. Move it to ${PLACES}.`);
  const message = `Nothing reads SQL here. If it is a view, move it to views/<dataset>/<view>.sql. If not, keep it outside the catalog.`;
  // The first release let scripts lie in a catalog.
  return finding(isLooseSql(slashed(path)) ? 'not-judged' : 'misplaced-file', path, message);
}

/**
 * Checks a whole catalog. Here a file that lies in the wrong place is an error too.
 * @param isCatalog Whether to take the folder for one even if nothing in it says so.
 */
export function checkCatalog(
  folder: string,
  onItem?: (item: Item) => void,
  isCatalog = onItem !== undefined,
): CheckResult {
  const [files, root] = [listWithSql(folder), slashed(folder)];
  const isInPlace = (file: ListedFile): boolean =>
    identify({ ...file, inCatalog: true }).root === root;
  markCatalogs(files, root);
  // A plain Terraform repository may have a schemas folder with a layout of its own.
  if (!isCatalog && !files.some((file) => file.inCatalog && isInPlace(file)))
    return checkAll(files.filter((file) => !isFoundSql(file)));

  const [placed, others] = [files.filter(isInPlace), files.filter((file) => !isInPlace(file))];
  const misplaced = others.map(({ path }) => path).filter(isCatalogName);
  const result = checkAll(
    placed.map((file) => ({ ...file, inCatalog: true })),
    // A table file among the datasets, say.
    (item) => (item.inCatalog ? onItem?.(item) : misplaced.push(item.file.path)),
  );
  for (const path of new Set(misplaced)) result.findings.push(misplacedFile(path));
  for (const file of others.filter((each) => !isCatalogName(each.path) && readItems(each).length)) {
    const message = `The file seems to hold columns, but a catalog reads only ${PLACES}.`;
    result.findings.push(finding('not-judged', file.path, message));
  }
  return result;
}
