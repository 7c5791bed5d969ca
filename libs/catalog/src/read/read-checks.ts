import Big from 'big.js';
import { compact, present, unlessEmpty } from '../model/compact';
import type { JsonPath } from '../model/findings';
import type { Checks } from '../model/table';
import type { JsonFile } from './json-file';
import type { Column } from './read-fields';

const EXACT_TYPES = ['INTEGER', 'NUMERIC', 'BIGNUMERIC'];
/** Beyond the digits of every type. */
const FAR = 100;

/** A number with more digits than JavaScript's numbers hold becomes text, so that none is lost. */
export function readChecks({ field, entry, path }: Column, file: JsonFile): Checks | undefined {
  if (!entry.checks) return undefined;
  const exact = <Value>(value: Value, ...at: JsonPath): Value | string => {
    if (typeof value !== 'number' || !EXACT_TYPES.includes(field.type)) return value;
    const typed = file.numberAt([...path, 'checks', ...at]) ?? String(value);
    const number = Big(typed);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER && number.eq(value)) return value;
    return Math.abs(number.e) < FAR ? number.toFixed() : typed;
  };
  const checks = compact({
    enum: present(entry.checks.enum?.map((value, index) => exact(value, 'enum', index))),
    minimum: exact(entry.checks.minimum, 'minimum'),
    maximum: exact(entry.checks.maximum, 'maximum'),
    pattern: entry.checks.pattern,
  });
  return unlessEmpty(checks);
}
