import type { Command } from 'commander';
import { configSchema } from '../config-schema';
import { addExamples, addFlags, runParameter } from '../flags';
import { allParameters, catalogFor, settingsFrom } from '../parameters';

function printSchema(names: string[], flags: Record<string, unknown>): void {
  const catalog = catalogFor(settingsFrom(flags));
  const pipelines = names.length ? names.map((name) => catalog.pipeline(name)) : undefined;
  console.log(JSON.stringify(configSchema(allParameters(catalog, pipelines)), null, 2));
}

export function addConfigCommand(schema: Command): void {
  const command = schema
    .command('config')
    .description('Print the JSON Schema of the --config file, with the flags of your pipelines.')
    .argument('[pipelines...]', 'The pipelines whose flags it allows. Left out, all of them.');
  addFlags(command, [runParameter('schemas')]);
  addExamples(command, ['headrace schema config > config.schema.json']).action(printSchema);
}
