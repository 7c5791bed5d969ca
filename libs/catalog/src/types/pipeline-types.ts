import { camelCase, type Parameter, type PipelineFile } from '../pipeline/pipeline';
import { describeType, type Field, type Table } from '../table/table';
import { docComment, rowTypeNames, rowTypes } from './row-types';

/** The columns that a pipeline was compiled to write, as `[name, type, is required]`. */
export type CompiledColumns = readonly (readonly [string, string, boolean])[];

/** A column's type without its size, which a pipeline's code does not depend on. */
export function compiledType({ name, type, mode, fields }: Field): string {
  const members = fields?.map((field) => `${field.name} ${compiledType(field)}`).join(', ');
  return describeType({ name, type, mode }) + (members ? `<${members}>` : '');
}

function valueType({ type, choices = [] }: Parameter): string {
  if (type === 'choice') return choices.map((choice) => JSON.stringify(choice)).join(' | ');
  return type === 'switch'
    ? 'boolean'
    : type === 'percent' || type === 'count'
      ? 'number'
      : 'string';
}

/** The source of a pipeline's `schema.generated.ts`: its rows, parameters and destinations. */
export function pipelineTypes(pipeline: PipelineFile, tableOf: (name: string) => Table): string[] {
  const outputs = pipeline.parameters
    .filter(({ type }) => type === 'table')
    .map((parameter) => ({
      key: camelCase(parameter.name),
      table: parameter.schema ? tableOf(parameter.schema) : undefined,
    }));
  const tables = [
    ...new Map(outputs.flatMap(({ table }) => (table ? [[table.id, table]] : []))).values(),
  ];
  const names = rowTypeNames(tables);

  const options = pipeline.parameters.map(
    (parameter) =>
      `${docComment(parameter.help, '    ')}    ${camelCase(parameter.name)}${parameter.required ? '' : '?'}: ${valueType(parameter)};\n`,
  );
  const defaulted = pipeline.parameters
    .filter((parameter) => parameter.default !== undefined)
    .map(({ name }) => JSON.stringify(camelCase(name)));
  const rows = outputs.map(
    ({ key, table }) => `    ${key}: ${table ? names.get(table.id) : 'Record<string, unknown>'};\n`,
  );
  const columns = outputs.flatMap(({ key, table }) => {
    const lines = table?.fields.map(
      (field) =>
        `      ${JSON.stringify([field.name, compiledType(field), field.mode === 'REQUIRED'])},\n`,
    );
    return lines ? `    ${key}: [\n${lines.join('')}    ],\n` : [];
  });

  return [
    ...rowTypes(tables),
    `export interface Types {
  options: {\n${options.join('')}  };
  defaulted: ${defaulted.join(' | ') || 'never'};
  rows: {\n${rows.join('')}  };
}\n`,
    `/** What the code is compiled against. A run checks its destinations against this. */
export const compiled = {
  name: ${JSON.stringify(pipeline.name)},
  columns: {\n${columns.join('')}  },
} as const;\n`,
  ];
}
