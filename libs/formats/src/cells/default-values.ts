import { randomUUID } from 'node:crypto';
import { quote, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { Invalid } from './invalid';
import { scalarConverter } from './scalars';

const LITERAL =
  /^(?:[A-Z]+\s*)?(?:'([^'\\]*)'|"([^"\\]*)")$|^([+-]?[\d.]+(?:e[+-]?\d+)?|true|false)$/i;

const CLOCKS = new Map<string, (now: string) => string>([
  ['CURRENT_TIMESTAMP', (now) => now],
  ['CURRENT_DATETIME', (now) => now.slice(0, -1)],
  ['CURRENT_DATE', (now) => now.slice(0, 10)],
  ['CURRENT_TIME', (now) => now.slice(11, -1)],
]);

/**
 * The values for a column that a file lacks. They are worked out here, so that every warehouse
 * gets the same. `now` is when the run started, in ISO form.
 */
export function defaultValues(field: Field, now: string, file: string): () => unknown {
  const expression = field.defaultValueExpression?.trim() ?? 'NULL';
  const call = expression.toUpperCase().replace(/\s*\(\s*\)$/, '');
  if (call === 'NULL' || call === '[]') return () => null;
  if (call === 'GENERATE_UUID') return () => randomUUID();
  if (call === 'RAND') return Math.random;

  const text =
    CLOCKS.get(call)?.(now) ??
    LITERAL.exec(expression)
      ?.slice(1)
      .find((part) => part !== undefined);
  const isScalar = field.type !== 'RECORD' && field.type !== 'BYTES' && field.mode !== 'REPEATED';
  const value =
    text !== undefined && isScalar ? scalarConverter(field, { mark: '.' })(text) : undefined;
  if (value !== undefined && !(value instanceof Invalid)) return () => value;
  throw new UserError(
    `${file} has no column ${field.name}, and only BigQuery can work out its default ${quote(expression)}. Add the column to the file.`,
  );
}
