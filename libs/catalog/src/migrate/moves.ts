// What is left to do for a stored table. A migration of several statements parks its columns under
// temporary names in one statement, and gives all their final names in another. In between, those
// names alone say what is under way.
import { carriedColumns } from '../model/carried';
import { shortHash } from '../model/environment';
import { describeType, type Field, type Table } from '../model/table';

export interface Move {
  /** The column as it is stored now, perhaps under its parked name. */
  from: Field;
  to: Field;
  /** Its name while it is on its way. */
  parked: string;
}

const TEMPORARY = /^headrace_(parked|copy|spent)_[0-9a-f]{8}$/;

export const isTemporaryColumn = (name: string): boolean => TEMPORARY.test(name);
export const isParked = (name: string): boolean => TEMPORARY.exec(name)?.[1] === 'parked';

const parkedName = (from: string, to: string): string =>
  `headrace_parked_${shortHash(JSON.stringify([from, to]).toLowerCase())}`;

/** The `copy` takes the values in their new type. The `spent` column has given them up. */
export const helperName = (role: 'copy' | 'spent', { parked, to }: Move): string =>
  `headrace_${role}_${shortHash(`${parked} ${describeType(to)}`)}`;

export const isRetyped = ({ from, to }: Pick<Move, 'from' | 'to'>): boolean =>
  from.type !== to.type;

function underWay(stored: Table, wanted: Table): Move[] {
  const parked = stored.fields.filter(({ name }) => isParked(name));
  if (!parked.length) return [];
  return wanted.fields.flatMap((to) => {
    const earlier = [to, ...(to.was ?? [])].map(({ name = to.name }) => parkedName(name, to.name));
    const from = parked.find(({ name }) => earlier.includes(name));
    if (!from) return [];
    const isDeclared = from.type === to.type || to.was?.some(({ type }) => type === from.type);
    return {
      from,
      to: isDeclared ? to : { ...from, name: to.name, was: to.was },
      parked: from.name,
    };
  });
}

export function movesOf(stored: Table, wanted: Table): Move[] {
  const begun = underWay(stored, wanted);
  const arriving = begun.map(({ to }) => to);
  // The file may have asked for more since. That is judged as if what was begun had ended.
  const settled: Table = {
    ...stored,
    fields: [...stored.fields.filter(({ name }) => !isTemporaryColumn(name)), ...arriving],
  };
  const fresh = carriedColumns(settled, wanted).filter(({ from }) => !arriving.includes(from));
  return [
    ...begun,
    ...fresh.map(({ from, to }) => ({ from, to, parked: parkedName(from.name, to.name) })),
  ];
}

/** Parked columns that the file no longer has a place for. They hold values, so nothing drops them. */
export function strandedColumns(stored: Table, moves: readonly Move[]): string[] {
  return stored.fields
    .map(({ name }) => name)
    .filter((name) => isParked(name) && !moves.some(({ parked }) => parked === name));
}
