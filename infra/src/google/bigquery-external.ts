import type { BigqueryTableExternalDataConfiguration } from '@cdktf/provider-google/lib/bigquery-table';
import type { Table } from '@headrace/catalog';
import { literal } from '../terraform/literal';

/** The provider names a repeated block in the singular. */
const SPELLINGS: Record<string, string> = { columnFamilies: 'columnFamily', columns: 'column' };

/** What the provider insists on, though BigQuery has a default. */
const REQUIRED: Record<string, object> = {
  externalDataConfiguration: { autodetect: false },
  csvOptions: { quote: '"' },
};

function providerForm(value: unknown, key: string): unknown {
  if (typeof value === 'string') return literal(value);
  if (Array.isArray(value)) return value.map((entry) => providerForm(entry, key));
  if (typeof value !== 'object') return value;
  return Object.fromEntries(
    Object.entries({ ...REQUIRED[key], ...value }).map(([name, inner]) => [
      SPELLINGS[name] ?? name,
      providerForm(inner, name),
    ]),
  );
}

/**
 * The columns stay in the table's own `schema`. The provider never reads this block's back, so
 * there they would make an import replace the table.
 */
export const externalData = (table: Table): BigqueryTableExternalDataConfiguration | undefined =>
  providerForm(table.externalDataConfiguration, 'externalDataConfiguration') as
    BigqueryTableExternalDataConfiguration | undefined;
