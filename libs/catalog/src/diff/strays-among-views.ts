import { misplacedFile } from '../check/check-files';
import { changeOf } from '../model/change';
import { identify, isCatalogName, type ListedFile } from '../read/file-kinds';
import type { FileChange } from './compare-items';
import type { Side } from './table-names';

/** The files among `changed` that lie below a catalog's `views`, but where no view does. */
export function straysAmongViews(changed: readonly ListedFile[], side: Side): FileChange[] {
  const suspects = changed.filter(
    ({ inCatalog, fullPath }) =>
      !inCatalog && fullPath.includes('/views/') && isCatalogName(fullPath),
  );
  if (suspects.length === 0) return [];
  const roots = new Set(
    [...side.values()].flatMap((file) => (file.inCatalog ? identify(file).root! : [])),
  );
  return suspects
    .filter(({ fullPath }) => [...roots].some((root) => fullPath.startsWith(`${root}/views/`)))
    .map(({ path }) => ({
      ...changeOf(path, { rule: 'invalid-file', message: misplacedFile(path).message }),
      kind: 'view',
      file: path,
      line: 1,
    }));
}
