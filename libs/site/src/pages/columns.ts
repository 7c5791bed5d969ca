import { describeType, type Field, type Table } from '@headrace/catalog';
import { type Content, isEmpty, type Markup, markup } from '../html/markup';
import { breakable, code, codes, grid, joined, tag } from '../html/parts';
import { columnAnchor } from '../search/index-format';

interface Column {
  /** Its dotted name. */
  path: string;
  field: Field;
  depth: number;
}

export type Storage = Pick<
  Table,
  'primaryKey' | 'foreignKeys' | 'timePartitioning' | 'rangePartitioning' | 'clustering'
>;

const DEEPEST_INDENT = 4;

/** Each record is followed by its own columns. */
export function flattened(fields: Field[], prefix = '', depth = 0, all: Column[] = []): Column[] {
  for (const field of fields) {
    const path = prefix + field.name;
    all.push({ path, field, depth });
    if (field.fields) flattened(field.fields, `${path}.`, depth + 1, all);
  }
  return all;
}

export const columnLink = (path: string): Markup =>
  markup`<a href="#${columnAnchor(path)}">${code(path)}</a>`;

function rolesIn(storage: Storage): [role: string, paths: string[]][] {
  const { primaryKey = [], foreignKeys = [], clustering = [] } = storage;
  const partition = (storage.timePartitioning ?? storage.rangePartitioning)?.field;
  return Object.entries({
    'primary key': primaryKey,
    'foreign key': foreignKeys.flatMap(({ columns }) => columns.map(({ from }) => from)),
    partition: partition ? [partition] : [],
    cluster: clustering,
  }).map(([role, paths]) => [role, paths.map((path) => path.toLowerCase())]);
}

const remark = (label: string, value: Content): Content =>
  !isEmpty(value) && markup`<small>${label} ${value}</small>`;

const remarks = ({ checks = {}, was = [], ...field }: Field): Content => [
  remark('One of', codes(checks.enum?.map((value) => JSON.stringify(value)))),
  remark('At least', code(checks.minimum)),
  remark('At most', code(checks.maximum)),
  remark('Matches', code(checks.pattern)),
  remark('Default', code(field.defaultValueExpression)),
  remark('Collation', code(field.collation)),
  remark('Rounding', code(field.roundingMode)),
  remark('Policy tag', codes(field.policyTags)),
  remark('Was', joined(was.map(({ name, type }) => joined([code(name), code(type)], ' ')))),
];

export function columnsTable(fields: Field[], storage: Storage): Content {
  const roles = rolesIn(storage);
  const rows = flattened(fields).map(({ path, field, depth }) => {
    const tags = roles.map(
      ([role, paths]) => paths.includes(path.toLowerCase()) && [' ', tag(role)],
    );
    const parent = breakable(path.slice(0, -field.name.length));
    const name =
      depth === 0
        ? path
        : markup`<div class="depth-${Math.min(depth, DEEPEST_INDENT)}"><i>${parent}</i><wbr>${field.name}</div>`;
    return markup`
      <tr id="${columnAnchor(path)}">
        <th scope="row">${name}${tags}</th>
        <td>${describeType(field)}${field.mode === 'REQUIRED' && markup` <i>required</i>`}</td>
        <td>${field.description}${remarks(field)}</td>
      </tr>`;
  });
  return grid('fields', ['Name', 'Type', 'Description'], rows);
}
