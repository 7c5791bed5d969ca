// What each of a plan's inputs is, by the catalog.
import { UserError } from '@headrace/base';
import {
  camelCase,
  compiledType,
  type Field,
  parseTableName,
  sameName,
  type Table,
  tableId,
} from '@headrace/catalog';
import type { TableRead } from '@headrace/io';
import type { FileFormat, Step } from '../plan';
import { type Prepared, REGENERATE } from './prepare';

function usualTable({ generated, catalog }: Prepared, input: string): Table {
  const { parameters } = catalog.pipeline(generated.name);
  const schema = parameters.find(({ name }) => camelCase(name) === input)?.schema;
  const id = schema && tableId(parseTableName(schema));
  const fields = id && generated.views?.[id];
  if (fields) return { id, fields, kind: 'VIEW', deletionProtection: false };
  if (schema) return catalog.table(schema);
  throw new UserError(
    `The file of ${generated.name} no longer gives ${input} a table. ${REGENERATE}`,
  );
}

/** The table's own fields for the columns that the code was compiled to read. */
function fitInput({ generated }: Prepared, input: string, table: Table, only?: string[]): Field[] {
  const compiled = generated.columns[input]!;
  return compiled
    .filter(([name]) => only?.includes(name) ?? true)
    .map(([name, type, isRequired]) => {
      const field = table.fields.find((candidate) => sameName(candidate.name, name));
      const refuse = (fault: string): UserError =>
        new UserError(
          `The pipeline cannot read ${table.id}: ${fault}. Name another table, or if its file has changed, run \`headrace schema types\`.`,
        );
      if (!field) throw refuse(`it has no column ${name} (${type})`);
      if (compiledType(field) !== type)
        throw refuse(`its column ${name} is ${compiledType(field)}, not ${type}`);
      if (isRequired && field.mode !== 'REQUIRED')
        throw refuse(`its column ${name} is no longer REQUIRED`);
      return { ...field, name };
    });
}

export function tableRead(step: Step<'table'>, prepared: Prepared): TableRead {
  const { plan, setting, catalog } = prepared;
  const given = setting.parameters[step.input] as string;
  const name = parseTableName(given);
  const id = tableId(name);
  // A table with no file of its own is a copy of the parameter's usual one, such as a test table.
  const own = prepared.generated.views?.[id] ? undefined : catalog.findTable(given);
  const table = { ...(own ?? usualTable(prepared, step.input)), id };
  const takers = plan.takersOf(step);
  const only = takers.every((taker) => taker.kind === 'select')
    ? takers.flatMap(({ columns }) => columns)
    : undefined;
  return {
    name,
    table,
    approvals: catalog.approvals().filter((approval) => approval.table === id),
    catalog: catalog.folder,
    columns: fitInput(prepared, step.input, table, only),
    partitions: step.partitions,
  };
}

export function fileFields({ input, typedBy }: Step<FileFormat>, prepared: Prepared): Field[] {
  const { generated, tables } = prepared;
  if (typedBy) return tables[typedBy]!.columns;
  if (generated.inputs[input] !== 'text')
    return fitInput(prepared, input, usualTable(prepared, input));
  return generated.columns[input]!.map(([name]) => ({ name, type: 'STRING', mode: 'REQUIRED' }));
}
