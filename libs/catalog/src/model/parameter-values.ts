import { didYouMean, listOf, quote, UsageError } from '@headrace/base';
import { TABLE_NAME_FORMS, tryParseTableName } from './table-name';
import { camelCase, type Parameter } from './pipeline';

export type ParameterValue = string | number | boolean;

/** What `parameter` allows, and `value` in its proper type if it is allowed. */
function convert(parameter: Parameter, value: unknown): [allowed: string, value?: ParameterValue] {
  const text = typeof value === 'object' ? '' : String(value);
  switch (parameter.type) {
    case 'switch':
      if (/^(true|yes|1)$/i.test(text)) return ['', true];
      return ['true or false.', /^(false|no|0)$/i.test(text) ? false : undefined];
    case 'count': {
      const { maximum } = parameter;
      const count = /^[1-9]\d{0,8}$/.test(text) ? Number(text) : NaN;
      const allowed = maximum ? `from 1 to ${maximum}.` : 'a whole number from 1.';
      return [allowed, count <= (maximum ?? Infinity) ? count : undefined];
    }
    case 'percent': {
      const percent = /^(\d+\.?\d*|\.\d+)\s*%?$/.test(text) ? parseFloat(text) : NaN;
      return ['a percentage from 0 to 100.', percent <= 100 ? percent : undefined];
    }
    case 'choice': {
      const choices = parameter.choices ?? [];
      return [
        `${listOf(choices, 'or')}.${didYouMean(text, choices)}`,
        choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
      ];
    }
    case 'date': {
      // Date reads February 30 as a day in March, so the check is the way back.
      const isReal =
        /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
      return ['a real date such as 2025-01-31.', isReal ? text : undefined];
    }
    case 'table':
      return [`${TABLE_NAME_FORMS}.`, tryParseTableName(text) && text];
    default:
      return ['text that is not empty.', (typeof value !== 'boolean' && text) || undefined];
  }
}

/** Checks one value. `source` says where it came from, such as `--runner` or `HEADRACE_RUNNER`. */
export function parameterValue(
  parameter: Parameter,
  value: unknown,
  source: string,
): ParameterValue {
  const [allowed, converted] = convert(parameter, value);
  if (converted !== undefined) return converted;
  throw new UsageError(`${source} is ${quote(value)}, but must be ${allowed}`);
}

/** Checks the values given for `parameters`, by their names in code, and fills in the defaults. */
export function parameterValues(
  parameters: readonly Parameter[],
  given: Record<string, unknown>,
): Record<string, ParameterValue> {
  const names = parameters.map(({ name }) => camelCase(name));
  const unknown = Object.keys(given).find((key) => !names.includes(key));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, names) || ` The options are ${listOf(names)}.`;
    throw new UsageError(`${quote(unknown)} is not an option.${hint}`);
  }

  const values: Record<string, ParameterValue> = {};
  for (const parameter of parameters) {
    const key = camelCase(parameter.name);
    const value = given[key] ?? parameter.default;
    if (value !== undefined) values[key] = parameterValue(parameter, value, `--${parameter.name}`);
    else if (parameter.required) {
      throw new UsageError(`--${parameter.name} is missing. ${parameter.help}`);
    }
  }
  return values;
}
