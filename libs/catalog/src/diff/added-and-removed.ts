import type { Item } from '../check/read-item';
import type { Difference } from '../model/change';
import { changeIn, faultsIn, type FileChange } from './compare-items';
import { compareDatasets } from './compare-resources';
import { guessMoves } from './moves';

type Stored = 'table' | 'dataset' | 'bucket';

export const addedWhole = (kind: Stored): Difference => ({
  rule: `${kind}-added`,
  message: `The ${kind} is added.`,
});

export const removedWhole = (kind: Stored): Difference => ({
  rule: `${kind}-removed`,
  message: `The ${kind}’s file is deleted.`,
});

export function additions(added: Item[], hadTables: Set<string>): FileChange[] {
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
      dataset && hadTables.has(name) ? compareDatasets({ name }, dataset) : [addedWhole(kind)];
    return [...differences.map((difference) => changeIn(item, difference)), ...faultsIn(item)];
  });
}

export function removals(removed: Item[], added: Item[], hasTables: Set<string>): FileChange[] {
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
        : removedWhole(kind),
    );
  });
}
