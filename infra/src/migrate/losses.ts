import type { Change } from '@headrace/catalog';
import { isView, kindIn, type ResourceChange } from '../guard/plan';
import { tableChanges } from '../guard/table-changes';
import type { PlannedTable } from './planned-tables';

/** A lost tag or key takes no rows with it. */
const TAKE_ROWS: Change['rule'][] = [
  'column-removed',
  'clustering-column-removed',
  'key-column-removed',
  'partition-expiry-shortened',
  'table-expiry-shortened',
];

/** Whether Terraform's change to a table loses values that a snapshot would keep. */
export const losesRows = ({ resource, live }: PlannedTable): boolean =>
  !live.kind &&
  (resource.change.actions.includes('delete') ||
    tableChanges(live.id, resource).some(({ rule }) => TAKE_ROWS.includes(rule)));

export const givesWayToView = ({ type, change: { before, after } }: ResourceChange): boolean =>
  type === 'google_bigquery_table' && !!before && !kindIn(before) && isView(after);
