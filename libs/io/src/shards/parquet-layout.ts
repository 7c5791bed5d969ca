// How a field lies in Parquet: as one column for each single value in it, however deep.
import { showValue, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { limitedReader } from './column-limits';
import { ParquetColumn } from './parquet-column';
import type { Struct } from './thrift';

// Values of enums in parquet.thrift, whose field ids are the keys below.
const [REQUIRED, OPTIONAL, REPEATED] = [0, 1, 2];
const LIST = 3;

interface Leaf {
  column: ParquetColumn;
  /** Gives the column its part of a value. */
  add(value: unknown, repetition: number): void;
}

export interface Layout {
  /** Depth first, as the footer lists it. */
  schema: Struct[];
  leaves: Leaf[];
}

interface Place {
  /** The table and the records around the field, for messages. */
  owner: string;
  path: string[];
  /** The definition level of a NULL or an empty array here. */
  definition: number;
  /** How many arrays are around it. */
  arrays: number;
}

function misshapen({ name }: Field, { owner }: Place, expected: string, value: unknown): Error {
  return new UserError(
    `${owner}.${name} takes ${expected}, but the pipeline wrote ${showValue(value)}.`,
  );
}

function singleLayout({ type }: Field, { path, definition, arrays }: Place): Layout {
  const column = new ParquetColumn(path, type, arrays > 0);
  const add: Leaf['add'] = (value, repetition) =>
    column.add(value, repetition, value === null ? definition : definition + 1);
  return {
    schema: [{ ...column.schema, 3: OPTIONAL, 4: path.at(-1)! }],
    leaves: [{ column, add }],
  };
}

const membersOf = ({ fields, rangeElementType: type }: Field): Field[] =>
  fields ?? ['start', 'end'].map((name) => ({ name, type: type!, mode: 'NULLABLE' }));

function recordLayout(field: Field, place: Place): Layout {
  const { path, definition } = place;
  const owner = `${place.owner}.${field.name}`;
  const members = membersOf(field).map((member) =>
    memberLayout(member, {
      ...place,
      owner,
      path: [...path, member.name],
      definition: definition + 1,
    }),
  );
  const leaves = members.flatMap((member) => member.leaves);
  return {
    schema: [
      { 3: OPTIONAL, 4: path.at(-1)!, 5: members.length },
      ...members.flatMap(({ schema }) => schema),
    ],
    leaves: leaves.map(({ column, add }) => ({
      column,
      add(record, repetition) {
        if (typeof record !== 'object') throw misshapen(field, place, 'an object', record);
        if (record === null) column.add(null, repetition, definition);
        else add(record, repetition);
      },
    })),
  };
}

function arrayLayout(field: Field, place: Place): Layout {
  const { path, definition } = place;
  const arrays = place.arrays + 1;
  const { schema, leaves } = itemLayout(field, {
    ...place,
    path: [...path, 'list', 'element'],
    definition: definition + 1,
    arrays,
  });
  return {
    schema: [
      { 3: REQUIRED, 4: path.at(-1)!, 5: 1, 6: LIST },
      { 3: REPEATED, 4: 'list', 5: 1 },
      ...schema,
    ],
    leaves: leaves.map(({ column, add }) => ({
      column,
      add(items, repetition) {
        if (!Array.isArray(items)) throw misshapen(field, place, 'an array', items);
        if (items.length === 0) column.add(null, repetition, definition);
        for (let index = 0; index < items.length; index++)
          add(items[index] ?? null, index === 0 ? repetition : arrays);
      },
    })),
  };
}

const itemLayout = (field: Field, place: Place): Layout =>
  (field.type === 'RECORD' || field.type === 'RANGE' ? recordLayout : singleLayout)(field, place);

/** Its leaves take the row or the record that has the field. */
export function memberLayout(field: Field, place: Place): Layout {
  const read = limitedReader(field, place.owner);
  const { schema, leaves } = (field.mode === 'REPEATED' ? arrayLayout : itemLayout)(field, place);
  return {
    schema,
    leaves: leaves.map(({ column, add }) => ({
      column,
      add: (row, repetition) => add(read(row as object), repetition),
    })),
  };
}
