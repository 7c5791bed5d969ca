import { compact } from '../files/compact';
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
