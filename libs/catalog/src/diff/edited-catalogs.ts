// The catalogs that a comparison touches, each in both its versions.
import { unlessUserError } from '@headrace/base';
import { isFolder, listFiles } from '../read/disk';
import { identify, type ListedFile } from '../read/file-kinds';
import { CatalogVersion, type Overlay } from './catalog-version';
import type { Side } from './table-names';

/** Where the two sides of a comparison lie. */
export interface Scope {
  /** The absolute path that a side's key has in the new version. */
  pathOf(key: string): string;
  /** The absolute paths that were compared whole. */
  searched: readonly string[];
  /** The changed files beyond those. */
  others?(): Overlay;
  /** The files in a folder that may hold a view, if there is a quicker way than to read them all. */
  mayHoldViews?(folder: string): ListedFile[];
}

export interface EditedCatalog {
  before: CatalogVersion;
  after: CatalogVersion;
  /** The names whose files differ, and that are a view in either version. */
  editedViews: Set<string>;
  /** The tables whose files may hold a view now. */
  inTableFiles(): string[];
}

interface Edits {
  /** Those whose files differ. */
  keys: string[];
  /** The catalog that each of them lies in, if any. */
  homes: Map<string, EditedCatalog>;
}

const textOf = (file?: ListedFile): string | undefined => unlessUserError(() => file?.read());

const speaksOfView = (text = ''): boolean => /"(view|materializedView)"\s*:/.test(text);

export function findEdits(before: Side, after: Side, scope: Scope): Edits {
  const keys: string[] = [];
  const withViews = new Set<string>();
  for (const key of new Set([...after.keys(), ...before.keys()])) {
    const [oldFile, newFile] = [before.get(key), after.get(key)];
    const latest = textOf(newFile);
    // Versions with the same bytes may share one reader. A file that cannot be read counts as edited.
    const old = oldFile?.read === newFile?.read ? latest : textOf(oldFile);
    if (old === undefined || old !== latest) keys.push(key);
    if (speaksOfView(latest) || (old !== latest && speaksOfView(old))) withViews.add(key);
  }
  const identityOf = (key: string): ReturnType<typeof identify> | undefined => {
    const file = (after.get(key) ?? before.get(key))!;
    return file.inCatalog ? identify({ ...file, fullPath: scope.pathOf(key) }) : undefined;
  };
  const inTableFiles = (root: string): string[] => {
    const folder = `${root}/tables`;
    const isSearched = scope.searched.some((path) => `${folder}/`.startsWith(`${path}/`));
    const search =
      scope.mayHoldViews ?? (() => listFiles(folder).filter((file) => speaksOfView(textOf(file))));
    const found =
      isSearched || !isFolder(folder)
        ? [...withViews].map(identityOf)
        : search(folder).map(identify);
    return found.flatMap((each) => (each?.root === root && each.kind === 'table' ? each.name : []));
  };
  let overlay: Overlay | undefined;
  const open = (root: string): EditedCatalog => {
    overlay ??= new Map([
      ...(scope.others?.() ?? []),
      ...keys.map((key) => [scope.pathOf(key), () => before.get(key)] as const),
    ]);
    const now = new CatalogVersion(root);
    const versions = { before: new CatalogVersion(root, overlay, now), after: now };
    return { ...versions, editedViews: new Set(), inTableFiles: () => inTableFiles(root) };
  };

  const catalogs = new Map<string, EditedCatalog>();
  const homes = new Map<string, EditedCatalog>();
  for (const key of keys) {
    const { kind, name, root } = identityOf(key) ?? {};
    if (root === undefined || name === undefined) continue;
    if (!catalogs.has(root)) catalogs.set(root, open(root));
    const catalog = catalogs.get(root)!;
    homes.set(key, catalog);
    const versions = [catalog.before, catalog.after];
    const comesOrGoes = !before.has(key) || !after.has(key);
    const mayBeView =
      kind === 'table' && (withViews.has(key) || (comesOrGoes && isFolder(`${root}/views`)));
    if (kind === 'view' || (mayBeView && versions.some((version) => version.item(name)?.view)))
      catalog.editedViews.add(name);
  }
  return { keys, homes };
}
