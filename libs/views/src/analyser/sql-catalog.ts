// What the analyser is told of: tables, and the types and functions that only BigQuery has.
import type { Field, Table } from '@headrace/catalog';
import type { Analyser } from './analyser';
import { languageOptions } from './language';
import { typeOf } from './types';

/** A table, or a view whose columns are known. */
export type Relation = Pick<
  Table,
  'id' | 'fields' | 'timePartitioning' | 'externalDataConfiguration'
>;

/** Takes any arguments, so that those of a function that is not known are still resolved. */
export const ANY_FUNCTION = '_unknown_function';

const INTEGER_NAMES = ['INT', 'SMALLINT', 'INTEGER', 'BIGINT', 'TINYINT', 'BYTEINT'];

/** A table's name for the analyser, which ignores letter case where BigQuery does not. */
export const analysedName = (id: string): string => id.replace(/[A-Z]/g, '^$&');

function pseudoColumns({ timePartitioning, externalDataConfiguration }: Relation): Field[] {
  const byArrival = timePartitioning && !timePartitioning.field;
  const columns = [
    byArrival && ({ name: '_PARTITIONTIME', type: 'TIMESTAMP' } as const),
    byArrival && ({ name: '_PARTITIONDATE', type: 'DATE' } as const),
    externalDataConfiguration && ({ name: '_FILE_NAME', type: 'STRING' } as const),
  ];
  return columns.flatMap((column) => (column ? { ...column, mode: 'NULLABLE' } : []));
}

function tableMessage(relation: Relation): object {
  const column = (field: Field): object => ({ name: field.name, type: typeOf(field) });
  return {
    name: analysedName(relation.id),
    // A table with such columns has a finding of its own.
    allowDuplicateColumnNames: true,
    allowAnonymousColumnName: true,
    column: [
      ...relation.fields.map(column),
      ...pseudoColumns(relation).map((field) => ({ ...column(field), isPseudoColumn: true })),
    ],
  };
}

function declared(name: string, typeKind: string, cardinalities: string[]): object {
  const argument = cardinalities.map((cardinality) => ({
    kind: 'ARG_TYPE_ARBITRARY',
    options: { cardinality },
  }));
  const returnType = { kind: 'ARG_TYPE_FIXED', type: { typeKind } };
  return {
    namePath: [name],
    group: 'BigQuery',
    mode: 'SCALAR',
    signature: [{ argument, returnType }],
  };
}

/** The `simpleCatalog` of a request. */
export function catalogMessage(analyser: Analyser, relations: readonly Relation[]): object {
  return {
    builtinFunctionOptions: { languageOptions: languageOptions(analyser) },
    namedType: INTEGER_NAMES.map((name) => ({ name, type: { typeKind: 'TYPE_INT64' } })),
    customFunction: [
      declared(ANY_FUNCTION, 'TYPE_INT64', ['REPEATED']),
      declared('contains_substr', 'TYPE_BOOL', ['REQUIRED', 'REQUIRED']),
      declared('search', 'TYPE_BOOL', ['REQUIRED', 'REQUIRED']),
    ],
    table: relations.map(tableMessage),
  };
}
