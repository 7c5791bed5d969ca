// In a JSON column, "[1]" may be a string, or the text of an array. BigQuery takes it as the first,
// and `headrace query` prints the second.
import { quote } from '@headrace/base';
import { JsonFault, parseTree } from '../cells/json-tree';
import type { InFile } from '../cells/nested';

export type JsonStrings = 'keep' | 'parse';

/** @param notice Told of the first string that was read in one way, and may be meant in the other. */
export function jsonTextJudge(
  chosen: JsonStrings | undefined,
  isQueryOutput: boolean,
  notice: (kind: string, message: string) => void,
): InFile['isJsonText'] {
  if (chosen) return () => chosen === 'parse';
  const isJson = (value: string): boolean => !(parseTree(value) instanceof JsonFault);
  const outcome = isQueryOutput
    ? 'read as the JSON that they hold, which is how `headrace query` prints it. Pass --json-strings parse if that is right, or --json-strings keep'
    : 'kept as strings. Pass --json-strings keep if that is right, or --json-strings parse to store the JSON that they hold';
  let hasNoticed = false;
  return (value, { name }) => {
    const isDoubtful = (isQueryOutput || (!hasNoticed && /^\s*[[{]/.test(value))) && isJson(value);
    if (isDoubtful && !hasNoticed) {
      hasNoticed = true;
      notice(
        outcome,
        `the JSON column ${name} has the string ${quote(value)}. Such strings were ${outcome}.`,
      );
    }
    return isDoubtful && isQueryOutput;
  };
}
