import { count, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { type ErrorRow, Rejected } from '../batches/rejected';
import { repeatedKey } from '../cells/json-tree';
import { describeClash } from '../cells/nested';
import type { Convention } from '../cells/scalars';
import type { TextFile } from '../files/file-text';
import { unwrapAdvice, wrappingKey } from '../json/json-faults';
import { jsonPlanner } from '../json/plan-json';
import { type ObjectReader, readJson } from '../json/read-json';
import { JsonShape } from './json-shape';

export const MAX_COLUMNS = 10_000;

/** What one pass over a file shows. */
export interface Surveyed {
  fields: Field[];
  /** How the file was read, in words. */
  dialect: string;
  warnings: string[];
  rows: number;
  rejected: number;
  firstError?: ErrorRow;
}

export async function surveyJson(file: TextFile, convention: Convention): Promise<Surveyed> {
  const { splits, dialect, warnings } = await jsonPlanner({}).planWhole(file);
  const shape = new JsonShape(convention);
  let wrapper: string | undefined;
  const reader: ObjectReader<true> = {
    convert(object) {
      const twice = repeatedKey(object);
      if (twice !== undefined)
        return new Rejected('repeated key', `Expected ${describeClash([twice, twice])}.`);
      wrapper ??= wrappingKey(object);
      shape.see(object);
      if (shape.width <= MAX_COLUMNS) return true;
      throw new UserError(
        `${file.name} has more keys than the ${count(MAX_COLUMNS, 'column')} that a table may have. Put those that are data under one key.`,
      );
    },
  };

  let [rows, rejected] = [0, 0];
  let firstError: ErrorRow | undefined;
  for await (const { records, errors } of readJson(splits[0]!, reader)) {
    rows += records.length;
    rejected += errors.length;
    firstError ??= errors[0]?.row;
  }
  if (shape.width === 0 && !(firstError && rows === 0))
    throw new UserError(`${file.name} has no object with a key, so it shows no columns.`);
  if (rows === 1 && wrapper !== undefined)
    warnings.push(`The file is one object, and so one row. ${unwrapAdvice(wrapper)}`);
  const fields = shape.fields((warning) => warnings.push(warning));
  return { fields, dialect, warnings, rows, rejected, firstError };
}
