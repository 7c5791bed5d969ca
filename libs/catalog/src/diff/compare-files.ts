import { isUserError, listOf, UserError } from '@headrace/base';
import { type Item, readItems } from '../check/read-item';
import { isBlocking } from '../model/change';
import type { Dataset } from '../model/resources';
import type { Table } from '../model/table';
import { identify, type ListedFile } from '../read/file-kinds';
import { approve } from './approvals';
import { changeIn, compareItems, faultsIn, type FileChange } from './compare-items';
import { compareDatasets } from './compare-resources';
import { followExtensions, guessMoves } from './moves';
import { newApprovals } from './new-approvals';
import { readVersions } from './read-versions';
import type { Side } from './table-names';

function hasSameText(a: ListedFile, b: ListedFile): boolean {
  try {
    return a.read() === b.read();
  } catch (error) {
    if (isUserError(error)) return false;
    throw error;
  }
}

function datasetsWithTables(side: Side): Set<string> {
  const tables = [...side.values()]
    .map(identify)
    .filter(({ kind, root }) => kind === 'table' && root !== undefined);
  return new Set(tables.map(({ name }) => name.split('.')[0]!));
}

/** Finds the dataset of a table's file, reading each once. */
function datasetFinder(side: Side): (table?: ListedFile) => Dataset | undefined {
  const keyOf = (file: ListedFile): string => {
    const { root, name } = identify(file);
    return JSON.stringify([root, name.split('.')[0]]);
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

function additions(added: Item[], hadTables: Set<string>): FileChange[] {
  return added.flatMap((item) => {
    const { kind, name, dataset, file, otherForm } = item;
    if (otherForm) {
      const message = `${file.path} is added. Its columns are not checked: it is ${otherForm.is}.`;
      return changeIn(item, { rule: 'unmanaged-setting-changed', message });
    }
    if (kind === 'view' || kind === 'pipeline' || kind === 'approvals' || kind === 'imported')
      return faultsIn(item);
    // A dataset with tables existed before its file did, with the default settings.
    const differences =
      dataset && hadTables.has(name)
        ? compareDatasets({ name }, dataset)
        : [{ rule: `${kind}-added` as const, message: `The ${kind} is added.` }];
    return [...differences.map((difference) => changeIn(item, difference)), ...faultsIn(item)];
  });
}

function removals(removed: Item[], added: Item[], hasTables: Set<string>): FileChange[] {
  const moves = guessMoves(removed, added);
  return removed.flatMap((item) => {
    const { kind, name, dataset, file } = item;
    if (kind === 'view' || kind === 'pipeline' || kind === 'approvals' || kind === 'imported')
      return [];
    if (item.otherForm) {
      const message = `${file.path} is deleted, and cannot be judged: it was ${item.otherForm.is}.`;
      return changeIn(item, { rule: 'not-judged', message });
    }
    const successor = moves.get(item);
    const wasMisnamed = file.faults.some(
      ({ rule }) => rule === `invalid-${kind}-name` || rule === 'invalid-dataset-name',
    );
    // In plain Terraform a table's name need not be its file's, so its deletion always counts.
    if (wasMisnamed && (successor || kind !== 'table')) {
      return changeIn(item, {
        rule: 'faulty-file-mended',
        message: 'The file’s name was not valid, and it is gone.',
      });
    }
    if (kind === 'dataset' && hasTables.has(name)) {
      return compareDatasets(dataset ?? { name }, { name }).map((difference) =>
        changeIn(item, difference),
      );
    }

    return changeIn(
      item,
      successor
        ? { rule: 'table-moved', message: `The table seems to move to ${successor.name}.` }
        : { rule: `${kind}-removed`, message: `The ${kind}’s file is deleted.` },
    );
  });
}

const isSchema = ({ table, dataset, bucket, pipeline }: Item): boolean =>
  (table ?? dataset ?? bucket ?? pipeline) !== undefined;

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
 * @param where The paths that were searched, for a message.
 * @param versionsOf The committed versions of a table's file, from the old one on.
 */
export function compareFiles(
  before: Side,
  after: Side,
  where: string,
  versionsOf?: (file: ListedFile, id: string) => Table[],
): FileChange[] {
  followExtensions(before, after);
  const approvals = newApprovals(before, after);
  const changed: FileChange[][] = [];
  const [removed, added]: [Item[], Item[]] = [[], []];
  const [oldHomeOf, homeOf] = [datasetFinder(before), datasetFinder(after)];
  for (const key of new Set([...after.keys(), ...before.keys()])) {
    const [oldFile, newFile] = [before.get(key), after.get(key)];
    if (identify((newFile ?? oldFile)!).kind === 'view') continue;
    if (oldFile && newFile && hasSameText(oldFile, newFile)) continue;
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
  ];
  if (!changes.some(isBlocking)) refuseNoSchema([...after.values(), ...before.values()], where);
  return approve(changes, approvals);
}
