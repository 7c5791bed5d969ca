// What the files' `was` declare, as questions that Terraform can put to the record of the last deploy.
import { type Field, type FieldType, sameName, swapLabels, type Table } from '@headrace/catalog';

/**
 * It is pending while the table's record has the column `from`, and lacks the entry `done`. For a
 * retype, `done` is a slash and the letter that the record must have for that column's type.
 */
interface Move {
  table: string;
  from: string;
  done: string;
  words: string;
  /** The old names whose values are carried over, between commas. */
  carries: string;
}

/** Stacks keep these in their state, so a type never gets another letter. */
// prettier-ignore
export const TYPE_LETTERS: Record<FieldType, string> = {
  STRING: 's', BYTES: 'y', INTEGER: 'i', FLOAT: 'f', BOOLEAN: 'b', NUMERIC: 'n', BIGNUMERIC: 'N',
  TIMESTAMP: 'T', DATE: 'd', TIME: 't', DATETIME: 'D', GEOGRAPHY: 'g', JSON: 'j', RECORD: 'r',
  RANGE: 'R', INTERVAL: 'I',
};

/** No column's name holds a slash. */
const marked = (label: string): string => `/${label}`;

/** What tells a swap from its absence. */
export const marksOf = (table: Table): string[] => Object.keys(swapLabels(table)).map(marked);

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
        ? [move(name, marked(TYPE_LETTERS[type]), `column ${name} becomes ${type}`, [])]
        : []),
    ];
  });
}

export const declaredMoves = (tables: readonly Table[]): Move[] => tables.flatMap(movesOf);
