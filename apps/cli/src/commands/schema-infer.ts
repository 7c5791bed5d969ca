import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Command } from 'commander';
import { count, explainFileError, readTextFile, UserError } from '@headrace/base';
import {
  CELL_PARAMETERS,
  CSV_PARAMETERS,
  displayPath,
  type Field,
  type Parameter,
  parseTableName,
  projectFolder,
  tablePath,
} from '@headrace/catalog';
import { inferTable } from '@headrace/formats';
import { addExamples, addFlags, runParameter } from '../flags';
import { settingsFrom } from '../parameters';

const MAX_TABLE_FILE_MB = 20;

const READER_PARAMETERS: Parameter[] = [...CSV_PARAMETERS, ...CELL_PARAMETERS];

/** Goes by content, because a formatter may have been over the file. */
function holds(path: string, table: unknown): boolean {
  const text = readTextFile(path, MAX_TABLE_FILE_MB);
  try {
    return isDeepStrictEqual(JSON.parse(text), table);
  } catch {
    return false;
  }
}

function writeNew(path: string, table: unknown): 'written' | 'up to date' {
  if (existsSync(path)) {
    if (holds(path, table)) return 'up to date';
    throw new UserError(
      `${path} exists already, and differs. Edit it, remove it, or choose another name.`,
    );
  }
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${JSON.stringify(table, null, 2)}\n`, { flag: 'wx' });
  } catch (error) {
    throw explainFileError(error, 'write', path);
  }
  return 'written';
}

const columnLines = (fields: readonly Field[], prefix = ''): [name: string, type: string][] =>
  fields.flatMap(({ name, type, mode, fields: members = [] }): [string, string][] => [
    [prefix + name, mode === 'REPEATED' ? `REPEATED ${type}` : type],
    ...columnLines(members, `${prefix}${name}.`),
  ]);

async function infer(file: string, name: string, flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  // Not a Catalog's folder, which is the packaged one where there is no other.
  const folder = settings.text(runParameter('schemas')) ?? join(projectFolder(), 'schemas');
  const path = displayPath(join(folder, tablePath(parseTableName(name))));
  const { fields, dialect, warnings } = await inferTable(file, settings.all(READER_PARAMETERS));
  const outcome = writeNew(path, { description: '', schema: { fields } });

  for (const warning of warnings) console.error(`warning: ${warning}`);
  const lines = columnLines(fields);
  const width = Math.max(...lines.map(([column]) => column.length));
  console.log(`Read as ${dialect}.`);
  for (const [column, type] of lines) console.log(`  ${column.padEnd(width)}  ${type}`);
  console.log(`${path}: ${outcome}, with ${count(fields.length, 'column')}`);
}

export function addInferCommand(schema: Command): void {
  const command = schema
    .command('infer')
    .description('Write a table’s schema file from the names and the values in a CSV or JSON file.')
    .argument('<file>', 'The CSV or JSON file.')
    .argument('<table>', 'The table, as dataset.table.');
  addFlags(command, [runParameter('schemas'), ...READER_PARAMETERS]);
  addExamples(command, [
    'headrace schema infer examples/orders.csv shop.orders',
    'headrace schema infer examples/events.jsonl shop.events',
    'headrace schema infer titles.tsv films.titles --no-quotes',
  ]).action(infer);
}
