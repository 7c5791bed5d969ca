import { quote } from '@headrace/base';
import { replacingSpelling } from '../check/canonical-form';
import type { Item } from '../check/read-item';
import type { Approval } from '../model/approval';
import { type Change, changeOf, type Difference } from '../model/change';
import { type Finding, isError, isIncomplete } from '../model/findings';
import { inheritedFields } from '../model/inherit';
import type { Dataset } from '../model/resources';
import type { Table } from '../model/table';
import { compareChecks, compareKeys } from './compare-data-rules';
import { compareInCatalog } from './compare-in-catalog';
import { compareBuckets, compareDatasets } from './compare-resources';
import { compareStorage } from './compare-storage';
import { compareTables } from './compare-tables';
import { compareUnmanaged, withTrueRemoval } from './compare-unmanaged';
import { compareOtherForms, comparePlaceholders, compareWrappers } from './compare-unread';
import { withFaultsMended } from './mended-table';

/** A change, and where to point at it. */
export interface FileChange extends Change {
  kind: Item['kind'];
  file: string;
  line: number;
}

/** Points each change at its column or setting. A removed column is shown at its parent. */
function located(changes: readonly Change[], { kind, file, table }: Item): FileChange[] {
  const columns = changes.some(({ column }) => column) ? table?.columns : [];
  const paths = new Map(columns?.map(({ name, path }) => [name, path]));
  return changes.map((change) => {
    const column = change.column ?? '';
    const path =
      paths.get(column) ??
      paths.get(column.replace(/\.[^.]*$/, '')) ??
      (change.setting ? [change.setting] : []);
    return { ...change, kind, file: file.path, line: file.lineOf(path) };
  });
}

export const changeIn = (item: Item, difference: Difference): FileChange =>
  located([changeOf(item.name, difference)], item)[0]!;

/** What is wrong with a new version, whatever the old one was. */
export function faultsIn(item: Item, isTolerated = (_: Finding): boolean => false): FileChange[] {
  const errors = item.file.findings
    .filter((each) => isError(each) && !isTolerated(each))
    .map(({ message, line }) => ({ ...changeIn(item, { rule: 'invalid-file', message }), line }));
  // Headrace's stack mends the spelling. The provider holds it against the live table on every plan.
  const spellings = (item.inCatalog ? [] : (item.table?.columns ?? [])).flatMap((column) => {
    const spelling = replacingSpelling(column);
    if (!spelling) return [];
    const message = `Column ${quote(column.name)} has ${spelling}.`;
    return changeOf(item.name, { rule: 'spelling-replaces', column: column.name, message });
  });
  return [...errors, ...located(spellings, item)];
}

/** The files of a table's dataset, in the old version and the new. */
type Homes = [before?: Dataset, after?: Dataset];

export interface Surroundings {
  homes: Homes;
  /** Those that the change adds. */
  approvals: readonly Approval[];
  /** The versions of a table's file from the old one on, where git has them. */
  versions: () => Table[];
  /** Points changes at the file alone, which spares parsing it again for its lines. */
  withoutLines?: true;
}

/** The two tables with what they inherit, as the stack gives them to Terraform. */
function asDeployed(before: Table, after: Table, [oldHome, home]: Homes): [Table, Table] {
  // A table that states no key under a dataset's default keeps the one that it has.
  const kmsKeyName = after.kmsKeyName ?? (home?.defaultKmsKeyName && before.kmsKeyName);
  return [
    { ...before, fields: inheritedFields(before, oldHome) },
    { ...after, fields: inheritedFields(after, home), kmsKeyName },
  ];
}

function compareValues(
  before: Item,
  after: Item,
  wasFaulty: boolean,
  { homes, approvals, versions }: Surroundings,
): Change[] {
  if (before.table && after.table) {
    const [reading, written] = [before.table, after.table.table];
    const mended = wasFaulty ? withFaultsMended(reading, before.file, written) : reading.table;
    const [old, latest] = asDeployed(mended, written, homes);
    const open = comparePlaceholders(before, after);
    // A type or mode that a placeholder stands for was only guessed.
    const isKnown = ({ rule, column }: Change): boolean =>
      !open.some((each) => each.column === column && rule === `${each.setting}-changed`);
    // A view or an external table that lists no columns leaves them to BigQuery.
    const { schema, fields } = after.table.resource;
    const isListed = (schema ?? fields) !== undefined && old.fields.length > 0;
    const stored = isListed ? old : { ...old, fields: latest.fields };
    const { changes, migrated } = after.inCatalog
      ? compareInCatalog(stored, latest, approvals, versions())
      : { changes: compareTables(stored, latest), migrated: old };
    return [
      ...changes
        .filter(isKnown)
        .map((change) => withTrueRemoval(change, reading, before.part?.wrapper)),
      ...[
        ...compareChecks(migrated.fields, latest.fields),
        ...(after.inCatalog
          ? [...compareKeys(migrated, latest), ...compareStorage(old, latest)]
          : compareUnmanaged(reading, after.table)),
        ...compareWrappers(before, after),
        ...open,
      ].map((difference) => changeOf(after.name, difference)),
    ];
  }
  const differences = [
    ...(before.dataset && after.dataset ? compareDatasets(before.dataset, after.dataset) : []),
    ...(before.bucket && after.bucket ? compareBuckets(before.bucket, after.bucket) : []),
  ];
  const faultyKeys = before.file.faults.map(({ path }) => path.join('/'));
  return differences
    .filter(({ setting = '' }) => !faultyKeys.includes(setting))
    .map((difference) => changeOf(after.name, difference));
}

const isOverLimit = ({ rule }: Finding): boolean => rule === 'too-many-columns';

/** The changes between two versions of one definition. */
export function compareItems(before: Item, after: Item, around: Surroundings): FileChange[] {
  // BigQuery does hold some tables beyond its documented limit, and they must be able to change.
  const wasOverLimit = before.file.findings.some(isOverLimit);
  const faults = faultsIn(after, (each) => wasOverLimit && isOverLimit(each));
  if (before.otherForm ?? after.otherForm)
    return [changeIn(after, compareOtherForms(before, after)), ...faults];
  if (isIncomplete(after.file.findings)) return faults;

  const oldError = before.file.findings.find((each) => isError(each) && !isOverLimit(each));
  const found = compareValues(before, after, oldError !== undefined, around);
  const changes = around.withoutLines
    ? found.map((change) => ({ ...change, kind: after.kind, file: after.file.path, line: 1 }))
    : located(found, after);
  const notes: Difference[] = [];
  const overLimit = wasOverLimit && after.file.findings.find(isOverLimit);
  if (overLimit && changes.length)
    notes.push({ rule: 'beyond-column-limit', message: overLimit.message });
  if (oldError?.rule === 'unreadable-file')
    notes.push({ rule: 'not-judged', message: `The old file cannot be read: ${oldError.message}` });
  else if (oldError && !faults.some(({ rule }) => rule === 'invalid-file'))
    notes.push({
      rule: 'faulty-file-mended',
      message: `The old file was faulty: ${oldError.message}`,
    });
  return [...changes, ...faults, ...notes.map((note) => changeIn(after, note))];
}
