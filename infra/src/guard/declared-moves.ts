// What the files' `was` declare, as questions that Terraform can put to the record of the last deploy.
import { type Field, sameName, swapLabels, type Table } from '@headrace/catalog';

/** It is pending while the table's record has the column `from`, and lacks the entry `done`. */
interface Move {
  table: string;
  from: string;
  done: string;
  words: string;
  /** The old names whose values are carried over, between commas. */
  carries: string;
}

const typed = ({ name, type }: Field): string => `${name}/${type}`;
const marked = (label: string): string => `/${label}`;

/** What tells a retype or a swap from its absence. No column's name holds a slash. */
export const marksOf = (table: Table): string[] => [
  ...table.fields.map(typed),
  ...Object.keys(swapLabels(table)).map(marked),
];

const oldNames = (field: Field): string[] => field.was?.flatMap(({ name }) => name ?? []) ?? [];

/** A column that takes another's name shows that this one has moved on too. */
function namesBehind(field: Field, declared: readonly Field[]): string[] {
  const names = new Set(oldNames(field));
  for (const name of names)
    for (const other of declared.filter((each) => sameName(each.name, name)))
      oldNames(other).forEach((older) => names.add(older));
  return [...names];
}

function movesOf(table: Table): Move[] {
  const declared = table.fields.filter(({ was }) => was);
  const move = (from: string, done: string, words: string, carries: string[]): Move => ({
    table: table.id,
    from,
    done,
    words,
    carries: `,${carries.join(',')},`,
  });
  return declared.flatMap((field) => {
    const { name, type, was } = field;
    const behind = namesBehind(field, declared);
    const circle = declared.filter((other) => behind.some((old) => sameName(old, other.name)));
    const swaps = circle.includes(field) ? Object.keys(swapLabels({ fields: circle })) : [];
    return [
      ...oldNames(field).flatMap((old) =>
        [name, ...swaps.map(marked)].map((done) =>
          move(old, done, `column ${old} is renamed to ${name}`, behind),
        ),
      ),
      ...(was!.some((earlier) => earlier.type && earlier.type !== type)
        ? [move(name, typed(field), `column ${name} becomes ${type}`, [])]
        : []),
    ];
  });
}

export const declaredMoves = (tables: readonly Table[]): Move[] => tables.flatMap(movesOf);
