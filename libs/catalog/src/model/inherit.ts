// BigQuery gives a new column the default collation and rounding of its table or dataset. The provider
// would then see a difference on every plan, and has no such setting for a table, so the stack states
// them on each column.
import { compact } from './compact';
import type { ColumnDefaults, Field, Table } from './table';

/** The columns as BigQuery creates them. An external table inherits nothing. */
export function inheritedFields(table: Table, dataset: ColumnDefaults = {}): Field[] {
  const collation = (table.defaultCollation ?? dataset.defaultCollation) || undefined;
  const roundingMode = (table.defaultRoundingMode ?? dataset.defaultRoundingMode) || undefined;
  if (table.kind || (!collation && !roundingMode)) return table.fields;

  const inherit = (field: Field, isClustered = false): Field => {
    const { type, declines = [] } = field;
    // A table cannot be clustered by a collated column.
    const takesCollation = type === 'STRING' && !isClustered && !declines.includes('collation');
    const takesRounding = type.endsWith('NUMERIC') && !declines.includes('roundingMode');
    return compact({
      ...field,
      collation: field.collation ?? (takesCollation ? collation : undefined),
      roundingMode: field.roundingMode ?? (takesRounding ? roundingMode : undefined),
      fields: field.fields?.map((inner) => inherit(inner)),
    });
  };
  return table.fields.map((field) => inherit(field, table.clustering?.includes(field.name)));
}
