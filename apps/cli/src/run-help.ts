import type { Command } from 'commander';
import { count, listOf } from '@headrace/base';
import { type PipelineFile, runParametersBeside } from '@headrace/catalog';
import { addFlags } from './flags';
import { JSON_SWITCH } from './parameters';

/** Declares the flags of a run. `--help` lists the pipeline's own first, and leaves out the runners'. */
export function addRunFlags(command: Command, { name, parameters }: PipelineFile): void {
  const shared = runParametersBeside(parameters);
  const own = parameters.map((parameter) => ({ ...parameter, group: `Flags of ${name}` }));
  addFlags(command, [...own, ...shared, JSON_SWITCH]);
  // A pipeline may have had a flag of this name first.
  if (own.some((parameter) => parameter.name === 'help-all')) return;

  const folded = shared.filter(({ group }) => group);
  const groups = listOf([...new Set(folded.map(({ group }) => group!))]);
  let showsAll = false;
  command
    .option('--help-all', `List ${count(folded.length, 'more flag')} as well: ${groups}.`)
    .on('option:help-all', () => {
      showsAll = true;
      command.help();
    })
    // Hidden no sooner, because Commander suggests no hidden flag for a misspelt one.
    .on('beforeHelp', () => {
      for (const option of command.options)
        option.hideHelp(!showsAll && folded.some((flag) => option.long === `--${flag.name}`));
    });
}
