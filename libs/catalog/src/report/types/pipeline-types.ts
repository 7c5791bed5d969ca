import {
  camelCase,
  isOutput,
  type Parameter,
  PATH_TYPES,
  type PipelineFile,
} from '../../model/pipeline';
import { describeType, type Field, type Table } from '../../model/table';
import { parseTableName, tableId } from '../../model/table-name';
import { docComment, objectType, READ, rowTypeNames, rowTypes } from './row-types';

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

/** A parameter that is an input or an output. */
interface Port {
  parameter: Parameter;
  key: string;
  table?: Table;
  /** Undefined where the columns are known only when the pipeline runs. */
  fields?: Field[];
}

function portOf(parameter: Parameter, tableOf: (name: string) => Table): Port {
  const table = parameter.schema ? tableOf(parameter.schema) : undefined;
  const text = parameter.columns?.map((name): Field => ({
    name,
    type: 'STRING',
    mode: 'REQUIRED',
  }));
  return { parameter, key: camelCase(parameter.name), table, fields: table?.fields ?? text };
}

const tablesOf = (ports: readonly Port[]): Table[] => [
  ...new Map(ports.flatMap(({ table }) => (table ? [[table.id, table]] : []))).values(),
];

/** What `inputs` or `outputs` holds for a port. */
function member({ parameter, key, table, fields }: Port, names: Map<string, string>): string {
  const row = table ? names.get(table.id) : fields && objectType(fields, '    ', READ);
  const type = isOutput(parameter)
    ? `Output<${row ?? 'Record<string, unknown>'}>`
    : {
        file: 'SideFile',
        table: `TableInput<${row}>`,
        csv: row ? `Rows<${row}>` : 'CsvInput',
        json: row ? `Rows<${row}>` : 'JsonInput',
      }[parameter.type as string];
  const isAlwaysGiven = parameter.required || parameter.default !== undefined;
  return `${docComment(parameter.help, '    ')}    ${key}${isAlwaysGiven ? '' : '?'}: headrace.${type};\n`;
}

function compiledColumns({ key, fields }: Port): string {
  const lines = fields?.map(
    (field) =>
      `      ${JSON.stringify([field.name, compiledType(field), field.mode === 'REQUIRED'])},\n`,
  );
  return lines ? `    ${key}: [\n${lines.join('')}    ],\n` : '';
}

/** A view has no file that lists its columns. */
function viewColumns(views: readonly Table[]): string {
  const entries = views.map(
    ({ id, fields }) =>
      `    ${JSON.stringify(id)}: [\n${fields.map((field) => `      ${JSON.stringify(field)},\n`).join('')}    ],\n`,
  );
  return entries.length ? `  views: {\n${entries.join('')}  },\n` : '';
}

/** The source of a pipeline's `schema.generated.ts`: its rows, parameters, inputs and outputs. */
export function pipelineTypes(
  pipeline: PipelineFile,
  storedTable: (name: string) => Table,
  views: readonly Table[],
): string[] {
  const tableOf = (name: string): Table =>
    views.find(({ id }) => id === tableId(parseTableName(name))) ?? storedTable(name);
  const ports = pipeline.parameters
    .filter(({ type }) => type === 'table' || PATH_TYPES.includes(type))
    .map((parameter) => portOf(parameter, tableOf));
  const written = ports.filter(({ parameter }) => isOutput(parameter));
  const inputs = ports.filter((port) => !written.includes(port));
  const errors = ports.find(({ parameter }) => parameter.role === 'errors');
  const outputs = written.filter((port) => port !== errors);
  const [rowNames, names] = [rowTypeNames(tablesOf(written)), rowTypeNames(tablesOf(ports), READ)];

  const options = pipeline.parameters.map(
    (parameter) =>
      `${docComment(parameter.help, '    ')}    ${camelCase(parameter.name)}${parameter.required ? '' : '?'}: ${valueType(parameter)};\n`,
  );
  const defaulted = pipeline.parameters
    .filter((parameter) => parameter.default !== undefined)
    .map(({ name }) => JSON.stringify(camelCase(name)));
  const rows = written.map(
    ({ key, table }) =>
      `    ${key}: ${table ? rowNames.get(table.id) : 'Record<string, unknown>'};\n`,
  );
  const kinds = inputs.map(
    ({ key, parameter }) => `    ${key}: "${parameter.columns ? 'text' : parameter.type}",\n`,
  );

  return [
    `import type * as headrace from '@headrace/transforms';\n`,
    ...rowTypes(tablesOf(ports), READ),
    `export interface Types {
  options: {\n${options.join('')}  };
  defaulted: ${defaulted.join(' | ') || 'never'};
  inputs: {\n${inputs.map((port) => member(port, names)).join('')}  };
  outputs: {\n${outputs.map((port) => member(port, names)).join('')}  };
  errors: ${errors ? names.get(errors.table!.id) : 'never'};
  rows: {\n${rows.join('')}  };
}\n`,
    `/** What the code is compiled against. A run checks its tables against this. */
export const compiled = {
  name: ${JSON.stringify(pipeline.name)},
  columns: {\n${ports.map(compiledColumns).join('')}  },
} as const;\n`,
    `/** Pass this to \`pipeline\`. */
export const generated: headrace.Generated<Types> = {
  ...compiled,
  inputs: {\n${kinds.join('')}  },
  outputs: ${JSON.stringify(outputs.map(({ key }) => key))},
${errors ? `  errors: "${errors.key}",\n` : ''}${viewColumns(tablesOf(ports).filter((table) => views.includes(table)))}};\n`,
    '// The written rows once more, as `loadTables` takes them from DoFns.\n',
    ...rowTypes(tablesOf(written)),
  ];
}
