import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';

import { addAuditCommand } from './commands/audit';
import { addDocsCommand } from './commands/docs';
import { addDoctorCommand } from './commands/doctor';
import { addInitCommand } from './commands/init';
import { addQueryCommand } from './commands/query';
import { addRunCommand } from './commands/run';
import { addRunsCommand } from './commands/runs';
import { addSchemaCommands } from './commands/schema';
import { addExamples } from './flags';

export function createProgram(args: string[]): Command {
  const manifest = readFileSync(join(__dirname, '../../../package.json'), 'utf8');
  const { version } = JSON.parse(manifest) as { version: string };
  const program = new Command('headrace')
    .description('BigQuery tables from JSON schema files, and Beam pipelines typed against them.')
    .version(version)
    .showHelpAfterError('Add --help to see the flags and examples.')
    .exitOverride();
  addExamples(program, [
    'headrace run address-match --input-csv examples/address-pairs.csv',
    'headrace query "SELECT * FROM address_match.results LIMIT 10"',
    'headrace schema diff --base origin/main',
  ]);

  addInitCommand(program);
  addRunCommand(program, args);
  addQueryCommand(program);
  addRunsCommand(program);
  addAuditCommand(program);
  addSchemaCommands(program);
  addDocsCommand(program);
  addDoctorCommand(program);
  return program;
}
