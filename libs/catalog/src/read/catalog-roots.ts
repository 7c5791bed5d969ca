// A catalog is deployed by Headrace's stack, which mends spellings and takes names from paths. Any
// repository may have folders called tables or pipelines, so it takes more than those to tell one.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isObject } from '@headrace/base';
import bucketSchema from '../../json-schemas/bucket.json';
import datasetSchema from '../../json-schemas/dataset.json';
import { isFolder, isPassedOver, listFiles, namesIn, viewsIn } from './disk';
import { type Identity, identify, isSqlName, type ListedFile } from './file-kinds';
import { JsonText } from './json-text';
import { isMeantAs } from './resemblance';

/** Whether JSON has the keys of the Headrace file that its path suggests. */
export function isOwnFile(kind: Identity['kind'], value: unknown): boolean {
  if (kind === 'approvals') {
    const list = isObject(value) ? value['approvals'] : value;
    const isEntry = (entry: unknown): boolean =>
      isObject(entry) && ('table' in entry || 'rule' in entry);
    return Array.isArray(list) && (list.length === 0 || list.some(isEntry));
  }
  if (kind === 'table' || kind === 'view' || kind === 'imported' || !isObject(value)) return false;
  if (kind === 'pipeline') {
    const { parameters, description } = value;
    if (!isObject(parameters)) return false;
    const flags = Object.values(parameters);
    return flags.length
      ? flags.some((flag) => isObject(flag) && 'help' in flag)
      : description !== undefined;
  }
  const known = Object.keys((kind === 'dataset' ? datasetSchema : bucketSchema).properties);
  // In Terraform's spelling, these mark a file that the repository's own code reads.
  const isTerraforms = (key: string): boolean =>
    /^(default_(enc|coll|round)|is_case|storage_billing|resource_tags)/.test(key);
  return Object.keys(value).every((key) => isMeantAs(key, known) && !isTerraforms(key));
}

const holdsTerraform = (folder: string): boolean =>
  isFolder(folder) &&
  readdirSync(folder).some((name) => /\.tf(\.json)?$|^terragrunt\.hcl$/.test(name));

/** Whether Terraform code in `folder`, or up to `depth` folders below, has a path through `schemas`. */
function refersToSchemas(folder: string, depth: number): boolean {
  try {
    return readdirSync(folder, { withFileTypes: true }).some((entry) => {
      const path = `${folder}/${entry.name}`;
      if (isPassedOver(entry.name)) return false;
      if (entry.isDirectory()) return depth > 0 && refersToSchemas(path, depth - 1);
      if (!entry.isFile() || !/\.tf$|^terragrunt\.hcl$/.test(entry.name)) return false;
      return /^(?![ \t]*(#|\/\/)).*\.\.\/schemas["/]/m.test(readFileSync(path, 'utf8'));
    });
  } catch {
    // A neighbour that cannot be read is not this repository's Terraform.
    return false;
  }
}

function isCatalog(root: string, files: readonly ListedFile[], isChosen: boolean): boolean {
  const has = (list: readonly ListedFile[], ...kinds: string[]): boolean =>
    list.some((file) => {
      const { kind } = identify(file);
      return kinds.includes(kind) && isOwnFile(kind, new JsonText(file).salvage());
    });
  const pipelines = isFolder(`${root}/pipelines`) ? listFiles(`${root}/pipelines`) : [];
  if (has([...files, ...pipelines], 'pipeline')) return true;

  const isSchemas = basename(root) === 'schemas';
  const hasViews = (): boolean =>
    files.some(({ fullPath }) => isSqlName(fullPath)) || viewsIn(root).length > 0;
  // Under another name, it takes both tables and views in their places.
  const isLaidOut = (): boolean => isFolder(`${root}/tables`) && hasViews();
  if (!isSchemas && !isChosen && !isLaidOut()) return false;
  const beside = isSchemas || !isChosen ? [dirname(root), `${dirname(root)}/terraform`] : [];
  if ([root, ...beside].some(holdsTerraform)) return false;
  if (isSchemas && refersToSchemas(dirname(root), 3)) return false;
  // A catalog names a file after its table, with no such ending.
  const isTableFile = (name: string): boolean => !name.endsWith('.schema');
  return (
    files.map(identify).some(({ kind, name }) => kind === 'table' && isTableFile(name)) ||
    has(files, 'dataset', 'bucket') ||
    hasViews() ||
    namesIn(`${root}/tables`).some((name) => name.split('/').length === 2 && isTableFile(name))
  );
}

/**
 * Sets `inCatalog` on the files that lie in their place in one.
 * @param chosen The folder given as the catalog, which counts as if it were called `schemas`.
 */
export function markCatalogs(files: readonly ListedFile[], chosen?: string): void {
  const byRoot = new Map<string, ListedFile[]>();
  for (const file of files) {
    const { root } = identify(file);
    if (root === undefined) continue;
    if (!byRoot.has(root)) byRoot.set(root, []);
    byRoot.get(root)!.push(file);
  }
  for (const [root, members] of byRoot) {
    const inCatalog = isCatalog(root, members, root === chosen);
    for (const file of members) file.inCatalog = inCatalog;
  }
}
