import type { Command } from 'commander';
import { addExamples } from '../flags';
import { addApplyCommand } from './schema-apply';
import { addCheckCommand } from './schema-check';
import { addConfigCommand } from './schema-config';
import { addDiffCommand } from './schema-diff';
import { addImportCommand } from './schema-import';
import { addInferCommand } from './schema-infer';
import { addTypesCommand } from './schema-types';

export function addSchemaCommands(program: Command): void {
  const schema = program.command('schema').description('Work with the files in schemas/.');
  addExamples(schema, ['headrace schema check', 'headrace schema diff --base origin/main']);
  addInferCommand(schema);
  addImportCommand(schema);
  addCheckCommand(schema);
  addDiffCommand(schema);
  addTypesCommand(schema);
  addApplyCommand(schema);
  addConfigCommand(schema);
}
