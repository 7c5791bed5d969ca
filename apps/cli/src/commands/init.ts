import { lstatSync, mkdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { explainFileError, printable, UsageError, UserError } from '@headrace/base';
import { addExamples } from '../flags';
import { editorSettings, jsonSchemasFrom } from '../init/editor-settings';
import { shellWord } from '../output/shell-word';
import { bundles } from '../pipelines';

interface StarterFile {
  path: string;
  text: string;
  /** What a file that is there already must mention, and what to say if it does not. */
  needs?: [mention: string, advice: string];
}

const NEXT_STEPS = [
  ['headrace schema infer orders.csv shop.orders', 'writes a table’s file from a CSV of yours'],
  ['headrace schema check', 'finds what BigQuery would refuse'],
  ['headrace run csv-load --input-csv orders.csv --table shop.orders'],
  ['headrace query "SELECT * FROM shop.orders"'],
  ['headrace docs --serve', 'shows the catalog in a browser'],
  ['headrace schema diff --base main', 'judges your changes since a git commit'],
].map(([command, note]) => `  ${note ? `${command!.padEnd(45)} # ${note}` : command}`);

function starterFiles(jsonSchemas: string): StarterFile[] {
  const settings = editorSettings(jsonSchemas);
  return [
    // Git keeps no empty folder, so this file is what makes a clone a catalog too.
    { path: 'schemas/approvals.json', text: '[]\n' },
    {
      path: '.gitignore',
      text: 'node_modules\n.headrace/\n.env\n',
      needs: ['.headrace', 'Add the lines .headrace/ and .env, to keep your data out of git.'],
    },
    {
      path: '.vscode/settings.json',
      text: settings,
      needs: ['json-schemas/table.json', `For help with schema files, add:\n${settings.trim()}`],
    },
  ];
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    if (!['EEXIST', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code!))
      throw explainFileError(error, 'write', folder);
    throw new UserError(`Cannot make the folder ${folder}: a file is in the way. Move that file.`);
  }
}

/** Says what became of the file. */
function writeUnlessThere(path: string, { text, needs }: StarterFile): string {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) {
      writeFileSync(path, text, { flag: 'wx' });
      return 'written';
    }
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
    const lacks = needs && !(isFile && readFileSync(path).includes(needs[0]));
    return lacks ? `left as it is. ${needs[1]}` : 'left as it is';
  } catch (error) {
    throw explainFileError(error, 'write', path);
  }
}

function init(folder = '.'): void {
  if (folder === '') throw new UsageError('The folder’s name is empty. Give one, or leave it out.');
  makeFolder(folder);
  const jsonSchemas = jsonSchemasFrom(realpathSync(folder), bundles.root);
  const files = starterFiles(jsonSchemas);
  for (const inner of [
    'schemas/tables',
    'schemas/views',
    ...files.map(({ path }) => dirname(path)),
  ])
    makeFolder(join(folder, inner));
  for (const file of files) {
    const path = join(folder, file.path);
    console.log(`${printable(path)}: ${writeUnlessThere(path, file)}`);
  }
  if (jsonSchemas.startsWith('file:'))
    console.log('The JSON Schemas lie outside the project, so their path suits this machine only.');
  const there = folder === '.' ? [] : [`  cd ${shellWord(folder)}`];
  console.log(['\nNext:', ...there, ...NEXT_STEPS].join('\n'));
}

export function addInitCommand(program: Command): void {
  const command = program
    .command('init')
    .description('Make an empty catalog. Overwrites nothing.')
    .argument('[folder]', 'The project’s folder, which gets a schemas/. Left out, this one.');
  addExamples(command, ['headrace init', 'headrace init warehouse']).action(init);
}
