import type { Field } from '@headrace/catalog';
import { calledBy, inherited, type Node } from './resolved-tree';
import { fieldOf, type TypeMessage } from './types';

/** These take a whole row or STRUCT, whatever its fields, and make text or JSON of it or search it. */
export const SERIALISERS = [
  'TO_JSON_STRING',
  'TO_JSON',
  'JSON_OBJECT',
  'JSON_ARRAY',
  'JSON_SET',
  'JSON_ARRAY_APPEND',
  'JSON_ARRAY_INSERT',
  'FORMAT',
  'CONTAINS_SUBSTR',
  'SEARCH',
];

export interface Serialised {
  /** The function that takes the value. */
  by: string;
  /** Empty unless it is a row or a STRUCT, or an array of them. */
  fields: Field[];
}

/** The arguments of those functions in a resolved tree, in an order that depends only on the query. */
export function serialisedValues(node: Node): Serialised[] {
  const by = calledBy(node);
  const list = node['argumentList'] ?? node['genericArgumentList'] ?? [];
  const own = (SERIALISERS.includes(by) ? (list as Node[]) : []).map((argument) => {
    const type = inherited<TypeMessage>((argument['expr'] ?? argument) as Node, 'type');
    return { by, fields: (type && fieldOf('', type)?.fields) ?? [] };
  });
  const inner = Object.values(node).filter((value) => typeof value === 'object') as Node[];
  return [...own, ...inner.flatMap(serialisedValues)];
}
