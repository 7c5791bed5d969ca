// Chooses a migration's steps from the stored table and the file alone, so a rerun finishes the job.
import { listOf, quote } from '@headrace/base';
import { inheritedFields } from '../model/inherit';
import { pendingSwaps, swapLabels } from '../model/swaps';
import { sameName, type Table } from '../model/table';
import { alwaysSurvives, changesInPlace } from './casts';
import { helperName, isParked, isRetyped, isTemporaryColumn, type Move, movesOf } from './moves';
import {
  copySteps,
  dropStep,
  labelStep,
  type MigrationStep,
  proofStep,
  renameStep,
  retypeStep,
  snapshotStep,
} from './step';

type Names = [from: string, to: string];

const isRenamed = ({ from, to }: Move): boolean => from.name !== to.name;
const isCopied = (move: Move): boolean => isRetyped(move) && !changesInPlace(move.from, move.to);
const needsProof = (move: Move): boolean => isRetyped(move) && !alwaysSurvives(move.from, move.to);
const parking = ({ from, parked }: Move): Names => [from.name, parked];
const arrival = ({ parked, to }: Move): Names => [parked, to.name];

function renameAtOnce(table: Table, moves: Move[]): MigrationStep[] {
  if (!moves.length) return [];
  const does = `Rename ${listOf(moves.map(({ from, to }) => `${quote(from.name)} to ${quote(to.name)}`))}.`;
  // No new name may be in use, even in another letter case.
  const isTaken = moves.some(({ to }) => moves.some(({ from }) => sameName(from.name, to.name)));
  const names = isTaken
    ? [...moves.map(parking), ...moves.map(arrival)]
    : moves.map(({ from, to }): Names => [from.name, to.name]);
  return [renameStep(table, does, names)];
}

function throughParking(
  table: Table,
  moves: Move[],
  labels: Record<string, string>,
): MigrationStep[] {
  const unparked = moves.filter(({ from, parked }) => from.name !== parked);
  const parked = moves.map((move) => ({ ...move, from: { ...move.from, name: move.parked } }));
  const copied = parked.filter(isCopied);
  const inPlace = parked.filter((move) => isRetyped(move) && !isCopied(move));
  const arrivals = parked.flatMap((move): Names[] =>
    isCopied(move)
      ? [
          [move.parked, helperName('spent', move)],
          [helperName('copy', move), move.to.name],
        ]
      : [arrival(move)],
  );
  const park = `Park ${listOf(unparked.map(({ from }) => quote(from.name)))} under a temporary name, so that a job that writes meanwhile fails.`;
  const arrive = `Give ${listOf(moves.map(({ to }) => quote(to.name)))} the values.`;
  const spent = copied.map((move) => helperName('spent', move));
  return [
    ...(unparked.length ? [renameStep(table, park, unparked.map(parking))] : []),
    ...inPlace.filter(needsProof).map((move) => proofStep('recheck', table, move)),
    ...(copied.length ? copySteps(table, copied) : []),
    ...inPlace.map((move) => retypeStep(table, move)),
    ...(Object.keys(labels).length ? [labelStep(labels)] : []),
    renameStep(table, arrive, arrivals),
    ...(spent.length ? [dropStep(table, spent)] : []),
  ];
}

/** The stored columns that the file neither has nor carries over. */
export function removedColumns(stored: Table, wanted: Table): string[] {
  const kept = [...wanted.fields, ...movesOf(stored, wanted).map(({ from }) => from)];
  return stored.fields
    .map(({ name }) => name)
    .filter((name) => !isTemporaryColumn(name) && !kept.some((each) => sameName(each.name, name)));
}

/**
 * The steps that carry the columns of `stored` over to `wanted`. None if nothing is left to do.
 * They hold only where `whyNotMigratable` has nothing to say. The statements name `stored.id`.
 * @param drops Columns to drop as well.
 */
export function migrationSteps(
  stored: Table,
  wanted: Table,
  drops: readonly string[] = [],
): MigrationStep[] {
  const moves = movesOf(stored, { ...wanted, fields: inheritedFields(wanted) });
  const swapping = pendingSwaps(stored, wanted).flatMap(({ columns }) => columns);
  // One statement cannot be left half done. Whatever takes several needs its columns parked.
  const widened = moves.filter((move) => !isRenamed(move) && !needsProof(move));
  const others = moves.filter((move) => !widened.includes(move));
  const isBegun = ({ from, parked }: Move): boolean => from.name === parked;
  const parks = others.some((move) => swapping.length > 0 || isBegun(move) || isRetyped(move));

  const inUse = moves.flatMap((move) => [move.parked, isCopied(move) && helperName('copy', move)]);
  const leftovers = stored.fields
    .map(({ name }) => name)
    .filter((name) => isTemporaryColumn(name) && !isParked(name) && !inUse.includes(name));
  const dropped = [...leftovers, ...drops];
  const needsSnapshot = drops.length > 0 || moves.some((move) => isRetyped(move) && !isBegun(move));
  return [
    ...moves.filter(needsProof).map((move) => proofStep('prove', stored, move)),
    ...(needsSnapshot ? [snapshotStep()] : []),
    ...(dropped.length ? [dropStep(stored, dropped)] : []),
    ...widened.map((move) => retypeStep(stored, move)),
    ...(parks
      ? throughParking(stored, others, swapLabels({ fields: swapping }))
      : renameAtOnce(stored, others)),
  ];
}

/** What BigQuery no longer allows once these steps have run, if anything. */
export function limitsAfter(steps: readonly MigrationStep[]): string | undefined {
  const has = (kind: string): boolean => steps.some((step) => step.kind === kind);
  if (!has('rename') && !has('drop')) return undefined;
  const copies = has('drop')
    ? ' After a drop, its reference also rules out `bq cp` and BI Engine.'
    : '';
  return `Afterwards BigQuery cannot query the table with legacy SQL or through a wildcard, and views that use an old name fail.${copies}`;
}
