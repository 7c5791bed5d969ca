import { listOf, UserError } from '@headrace/base';
import { type Item, readItems } from '../check/read-item';
import { isBlocking } from '../model/change';
import type { Dataset } from '../model/resources';
import type { Table } from '../model/table';
import { datasetOf } from '../model/table-name';
import { identify, type ListedFile } from '../read/file-kinds';
import { additions, removals } from './added-and-removed';
import { compareItems, type FileChange } from './compare-items';
import { compareViews } from './compare-views';
import { type Comparison, comparisonOf, type Located } from './comparison';
import { type EditedCatalog, findEdits, type Scope } from './edited-catalogs';
import { followExtensions } from './moves';
import { newApprovals } from './new-approvals';
import { readVersions } from './read-versions';
import { straysAmongViews } from './strays-among-views';
import type { Side } from './table-names';

function datasetsWithTables(side: Side): Set<string> {
  const tables = [...side.values()]
    .map(identify)
    .filter(({ kind, root }) => (kind === 'table' || kind === 'view') && root !== undefined);
  return new Set(tables.map(({ name }) => datasetOf(name)));
}

/** Finds the dataset of a table's file, reading each once. */
function datasetFinder(side: Side): (table?: ListedFile) => Dataset | undefined {
  const keyOf = (file: ListedFile): string => {
    const { root, name } = identify(file);
    return JSON.stringify([root, datasetOf(name)]);
  };
  const files = new Map(
    [...side.values()]
      .filter((file) => identify(file).kind === 'dataset')
      .map((file) => [keyOf(file), file]),
  );
  const read = new Map<ListedFile, Dataset | undefined>();
  return (table) => {
    const file = table && files.get(keyOf(table));
    if (file && !read.has(file)) read.set(file, readItems(file)[0]?.dataset);
    return file && read.get(file);
  };
}

const isSchema = ({ table, view, dataset, bucket, pipeline }: Item): boolean =>
  (table ?? view ?? dataset ?? bucket ?? pipeline) !== undefined;

/** A comparison that read no schema would pass whatever had changed. */
function refuseNoSchema(files: readonly ListedFile[], where: string): void {
  const unread = new Set<string>();
  for (const file of files) {
    const items = readItems(file);
    if (items.some(isSchema)) return;
    if (items.some(({ kind }) => kind === 'table')) unread.add(file.path);
  }
  const others = unread.size ? ` Only JSON is judged, so not ${listOf([...unread])}.` : '';
  throw new UserError(
    `There is no schema in ${where}, so nothing was compared.${others} Name the schema files or their folder.`,
  );
}

/**
 * Every change from `before` to `after`. Only approvals that `after` adds count.
 * @param where The paths that were searched, for a message. Undefined if they may hold no schema.
 * @param versionsOf The committed versions of a table's file, from the old one on.
 */
export function compareFiles(
  before: Side,
  after: Side,
  where: string | undefined,
  scope: Scope,
  versionsOf?: (file: ListedFile, id: string) => Table[],
): Comparison {
  followExtensions(before, after);
  const approvals = newApprovals(before, after);
  const changed: FileChange[][] = [];
  const [removed, added]: [Item[], Item[]] = [[], []];
  const [oldHomeOf, homeOf] = [datasetFinder(before), datasetFinder(after)];
  const { keys, homes } = findEdits(before, after, scope);
  const homeOfPath = new Map<string, EditedCatalog | undefined>();
  for (const key of keys) {
    const [oldFile, newFile] = [before.get(key), after.get(key)];
    for (const file of [oldFile, newFile]) if (file) homeOfPath.set(file.path, homes.get(key));
    if (homes.get(key)?.editedViews.has(identify((newFile ?? oldFile)!).name)) continue;
    const [olds, news] = readVersions(oldFile, newFile);
    // A version that is beyond reading stands for all the tables of the other.
    const isWhole = (items: Item[]): boolean => items.length === 1 && !items[0]!.table;
    const isOnePair = (olds.length === 1 && news.length === 1) || isWhole(olds) || isWhole(news);
    for (const latest of news) {
      const at = olds.findIndex(({ part }) => isOnePair || part?.label === latest.part?.label);
      if (at < 0) added.push(latest);
      else {
        const [old] = olds.splice(at, isOnePair ? olds.length : 1);
        changed.push(
          compareItems(old!, latest, {
            homes: [oldHomeOf(oldFile), homeOf(newFile)],
            approvals,
            versions: () => versionsOf?.(newFile!, latest.name) ?? [],
          }),
        );
      }
    }
    for (const old of olds) removed.push(old);
  }
  const changes = [
    ...changed.flat(),
    ...removals(removed, added, datasetsWithTables(after)),
    ...additions(added, datasetsWithTables(before)),
    ...straysAmongViews(
      keys.flatMap((key) => after.get(key) ?? []),
      after,
    ),
  ];
  const located = [
    ...changes.map((change): Located => [change, homeOfPath.get(change.file)]),
    ...[...new Set(homes.values())].flatMap((home) =>
      [...home.editedViews]
        .flatMap((id) => compareViews(home.before.item(id), home.after.item(id)))
        .map((change): Located => [change, home]),
    ),
  ];
  if (where !== undefined && !located.some(([change]) => isBlocking(change)))
    refuseNoSchema([...after.values(), ...before.values()], where);
  return comparisonOf(located, approvals);
}
