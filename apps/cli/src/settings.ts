import { didYouMean, isUserError, quote, UsageError } from '@headrace/base';
import {
  camelCase,
  type Parameter,
  type ParameterValue,
  parameterValue,
  readSettingsFile,
} from '@headrace/catalog';
import { anchored } from './env-file';

const variableFor = (name: string): string => `HEADRACE_${name.toUpperCase().replaceAll('-', '_')}`;

const CONFIG = variableFor('config');

/** Finds each setting in the flags, then the environment, then the `--config` file. */
export class Settings {
  private readonly configFile: string | undefined;
  private readonly config: Map<string, { key: string; value: unknown }>;

  constructor(private readonly flags: Record<string, unknown>) {
    const named = anchored(
      process.env[CONFIG] || undefined,
      { name: 'config', type: 'file' },
      CONFIG,
    );
    this.configFile = (flags['config'] ?? named) as string | undefined;
    const entries = Object.entries(
      this.configFile === undefined ? {} : readSettingsFile(this.configFile),
    ).filter(([key]) => key !== '$schema');
    this.config = new Map(entries.map(([key, value]) => [camelCase(key), { key, value }]));
    if (this.config.size < entries.length) {
      const [twice] = entries.find(([key]) => this.config.get(camelCase(key))!.key !== key)!;
      throw new UsageError(
        `${this.configFile} sets ${quote(twice)} twice, in two spellings. Keep one.`,
      );
    }
  }

  /** Refuses a config key that no command has, and warns of a variable that nearly is one. */
  refuseUnknownKeys(parameters: () => readonly Parameter[]): this {
    const variables = Object.keys(process.env).filter((name) => name.startsWith('HEADRACE_'));
    if (this.config.size + variables.length === 0) return this;
    let names: string[];
    try {
      names = parameters().map(({ name }) => name);
    } catch (error) {
      // Advice on spelling is not worth stopping for a part of the catalog that the command may not need.
      if (this.config.size === 0 && isUserError(error)) return this;
      throw error;
    }
    const suffixes = ['config', ...names].map((name) =>
      variableFor(name).slice('HEADRACE_'.length),
    );
    for (const variable of variables) {
      const suffix = variable.slice('HEADRACE_'.length);
      const hint = suffixes.includes(suffix) ? '' : didYouMean(suffix, suffixes);
      if (hint)
        console.error(`warning: ${variable} is not a setting.${hint.replace('"', '"HEADRACE_')}`);
    }
    for (const [name, { key }] of this.config) {
      if (names.some((known) => camelCase(known) === name)) continue;
      const hint = didYouMean(key, names) || ' The keys are the flags that --help lists.';
      throw new UsageError(`${this.configFile}: ${quote(key)} is not a setting.${hint}`);
    }
    return this;
  }

  get(parameter: Parameter): ParameterValue | undefined {
    const { name } = parameter;
    const [variable, configured] = [variableFor(name), this.config.get(camelCase(name))?.value];
    const sources: [string, unknown][] = [
      [`--${name}`, this.flag(name)],
      [variable, anchored(process.env[variable] || undefined, parameter, variable)],
      [
        `${quote(name)} in ${this.configFile}`,
        this.flags['config'] ? configured : anchored(configured, parameter, CONFIG),
      ],
      ['The default', parameter.default],
    ];
    const found = sources.find(([, value]) => value !== undefined && value !== null);
    return found && parameterValue(parameter, found[1], found[0]);
  }

  /** By their names in code. */
  all(parameters: readonly Parameter[]): Record<string, ParameterValue | undefined> {
    return Object.fromEntries(
      parameters.map((parameter) => [camelCase(parameter.name), this.get(parameter)]),
    );
  }

  text(parameter: Parameter): string | undefined {
    return this.get(parameter) as string | undefined;
  }

  private flag(name: string): unknown {
    const given = this.flags[camelCase(name)];
    if (!Array.isArray(given)) return given;
    if (new Set(given).size > 1) throw new UsageError(`--${name} is given twice. Give it once.`);
    if (/^--[a-z]/.test(given[0] as string)) throw new UsageError(`--${name} needs a value.`);
    return given[0];
  }
}
