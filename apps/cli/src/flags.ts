import { type Command, Option } from 'commander';
import { type Parameter, RUN_PARAMETERS } from '@headrace/catalog';

const PLACEHOLDERS: Partial<Record<Parameter['type'], string>> = {
  csv: 'path',
  json: 'path',
  text: 'value',
};

export const runParameter = (name: string): Parameter =>
  RUN_PARAMETERS.find((parameter) => parameter.name === name)!;

function optionFor({
  name,
  type,
  help,
  group,
  placeholder = PLACEHOLDERS[type] ?? type,
  choices,
  required,
  default: fallback,
}: Parameter): Option {
  const value = type === 'switch' ? '' : ` <${choices?.join('|') ?? placeholder}>`;
  const note = required ? ' Required.' : fallback ? ` Default: ${fallback}.` : '';
  const option = new Option(`--${name}${value}`, help + note);
  if (group) option.helpGroup(`${group}:`);
  // --no-header is a switch of its own, not the opposite of a --header.
  option.negate = false;
  // Commander would take a following flag for the value, and keep only the last of two values.
  if (!value) return option;
  return option.argParser((given: string, earlier: string[] = []) => [...earlier, given]);
}

/** The flags of all commands so far. */
export const declaredParameters: Parameter[] = [];

/** Declares flags. Their values are checked, and their defaults filled in, by `Settings`. */
export function addFlags(command: Command, parameters: readonly Parameter[]): Command {
  declaredParameters.push(...parameters);
  for (const parameter of parameters) command.addOption(optionFor(parameter));
  return command.option('--config <file>', 'A JSON file of settings, with the flags as its keys.');
}

export function addExamples(command: Command, examples: readonly string[]): Command {
  const lines = examples.map((example) => `  ${example}`);
  return lines.length ? command.addHelpText('after', `\nExamples:\n${lines.join('\n')}`) : command;
}
