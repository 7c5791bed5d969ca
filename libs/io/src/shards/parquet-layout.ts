// How a field lies in Parquet: as one column for each single value in it, however deep.
import { showValue, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { limiter } from './column-limits';
import { columnsReader } from './column-reader';
import { Gap, ParquetColumn } from './parquet-column';
import type { Slabs } from './slabs';
import type { Struct } from './thrift';

// Values of enums in parquet.thrift, whose field ids are the keys below.
const [REQUIRED, OPTIONAL, REPEATED] = [0, 1, 2];
const LIST = 3;

export interface Layout<Values = unknown[]> {
  /** Depth first, as the footer lists it. */
  schema: Struct[];
  columns: ParquetColumn[];
  /** Gives each column its part of the values. Inside an array, each has a repetition level. */
  add(values: Values, repetitions?: readonly number[]): void;
}

interface Place {
  /** The table and the records around the field, for messages. */
  owner: string;
  path: string[];
  /** The definition level of a NULL or an empty array here. */
  definition: number;
  /** How many arrays are around it. */
  arrays: number;
  slabs: Slabs;
}

function misshapen({ name }: Field, { owner }: Place, expected: string, value: unknown): Error {
  return new UserError(
    `${owner}.${name} takes ${expected}, but the pipeline wrote ${showValue(value)}.`,
  );
}

function singleLayout({ type }: Field, { path, definition, slabs }: Place): Layout {
  const column = new ParquetColumn(path, type, definition + 1, slabs);
  return {
    schema: [{ ...column.schema, 3: OPTIONAL, 4: path.at(-1)! }],
    columns: [column],
    add: (values, repetitions) => column.add(values, repetitions),
  };
}

const membersOf = ({ fields, rangeElementType: type }: Field): Field[] =>
  fields ?? ['start', 'end'].map((name) => ({ name, type: type!, mode: 'NULLABLE' }));

function recordLayout(field: Field, place: Place): Layout {
  const { path, definition } = place;
  const owner = `${place.owner}.${field.name}`;
  const fields = membersOf(field);
  const inside = { ...place, owner, definition: definition + 1 };
  const { schema, columns, add } = membersLayout(fields, inside, ({ name }) => [...path, name]);
  return {
    schema: [{ 3: OPTIONAL, 4: path.at(-1)!, 5: fields.length }, ...schema],
    columns,
    add(records, repetitions) {
      for (const record of records)
        if (typeof record !== 'object') throw misshapen(field, place, 'an object', record);
      add(records, repetitions);
    },
  };
}

function arrayLayout(field: Field, place: Place): Layout {
  const { path, definition } = place;
  const arrays = place.arrays + 1;
  const [empty, nullItem] = [new Gap(definition), new Gap(definition + 1)];
  const { schema, columns, add } = itemLayout(field, {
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
    columns,
    add(lists, repetitions) {
      const items: unknown[] = [];
      const levels: number[] = [];
      lists.forEach((list, index) => {
        levels.push(repetitions?.[index] ?? 0);
        if (list instanceof Gap) return items.push(list);
        if (!Array.isArray(list)) throw misshapen(field, place, 'an array', list);
        items.push(list.length === 0 ? empty : (list[0] ?? nullItem));
        for (let at = 1; at < list.length; at++) {
          items.push(list[at] ?? nullItem);
          levels.push(arrays);
        }
      });
      add(items, levels);
    },
  };
}

const itemLayout = (field: Field, place: Place): Layout =>
  (field.type === 'RECORD' || field.type === 'RANGE' ? recordLayout : singleLayout)(field, place);

/** Takes one value out of those of each record. */
function valuesAt(
  index: number,
  records: readonly (unknown[] | Gap)[],
  limit: (value: unknown) => unknown,
  gap: Gap,
): unknown[] {
  const values = new Array<unknown>(records.length);
  for (let at = 0; at < records.length; at++) {
    const record = records[at]!;
    values[at] = Array.isArray(record) ? (limit(record[index]) ?? gap) : record;
  }
  return values;
}

/** For the fields of a table or of a record. It takes the rows or the records. */
export function membersLayout(
  fields: readonly Field[],
  place: Omit<Place, 'path'>,
  pathOf: (field: Field, index: number) => string[],
): Layout<readonly unknown[]> {
  const read = columnsReader(fields.map(({ name }) => name));
  const gap = new Gap(place.definition);
  const members = fields.map((field, index) => ({
    ...(field.mode === 'REPEATED' ? arrayLayout : itemLayout)(field, {
      ...place,
      path: pathOf(field, index),
    }),
    limit: limiter(field, place.owner),
  }));
  return {
    schema: members.flatMap(({ schema }) => schema),
    columns: members.flatMap(({ columns }) => columns),
    add(rows, repetitions) {
      const records = rows.map((row) => (row instanceof Gap ? row : read(row as object)));
      members.forEach(({ add, limit }, index) =>
        add(valuesAt(index, records, limit, gap), repetitions),
      );
    },
  };
}
