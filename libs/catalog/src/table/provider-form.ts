import { compact } from '../files/compact';
import { isIncomplete } from '../files/findings';
import { JsonFile } from '../files/json-file';
import { readTable } from './read-table';
import type { Field } from './table';
import type { FieldEntry } from './table-file';

/** Columns as BigQuery returns them, so that the provider finds no difference on the next plan. */
export function providerFields(fields: readonly Field[]): FieldEntry[] {
  return fields.map(
    ({
      fields: children,
      maxLength,
      precision,
      scale,
      rangeElementType,
      policyTags,
      passedOn,
      ...plain
    }) =>
      compact({
        ...plain,
        maxLength: maxLength?.toString(),
        precision: precision?.toString(),
        scale: scale?.toString(),
        rangeElementType: rangeElementType && { type: rangeElementType },
        policyTags: policyTags && { names: policyTags },
        ...passedOn,
        fields: children && providerFields(children),
      }),
  );
}

/** Reads the `schema` attribute of a plan. Undefined unless every column in it can be read. */
export function fieldsFromJson(json: string): Field[] | undefined {
  const file = new JsonFile({ path: 'schema', read: () => json });
  const reading = readTable('', file);
  return isIncomplete(file.findings) ? undefined : reading?.table.fields;
}
