// A view holds no rows of its own, so a plan may replace one, and with an approval delete it.
import { type Change, changeOf, type Field, sameName } from '@headrace/catalog';
import {
  AUTHORISATION,
  authorisedView,
  tableIdIn,
  isView,
  kindIn,
  type ResourceChange,
  tableIn,
} from './plan';

const PROTECTED =
  'Terraform’s state has deletion protection for the view, so the apply would fail half-way. Deploy the view unchanged first, which lifts that.';

/** The columns that each view will have, where the analyser can tell. A plan cannot. */
export type ViewColumns = ReadonlyMap<string, readonly Field[] | undefined>;

/** Types are left to `schema diff`, which has the analyser's word on both sides. */
const lostColumns = (live: readonly Field[], planned: readonly Field[], prefix = ''): string[] =>
  live.flatMap(({ name, fields }) => {
    const kept = planned.find((field) => sameName(field.name, name));
    if (!kept) return prefix + name;
    return fields && kept.fields ? lostColumns(fields, kept.fields, `${prefix}${name}.`) : [];
  });

/** Undefined unless it is a view now, and is one or is gone afterwards. */
export function viewChanges(
  name: string,
  { change }: ResourceChange,
  columns?: ViewColumns,
): Change[] | undefined {
  const { before, after, actions } = change;
  if (!isView(before) || (after && !isView(after))) return undefined;
  const changes: Change[] = [];
  if (!after)
    changes.push(changeOf(name, { rule: 'view-removed', message: 'The plan deletes the view.' }));
  const planned = columns?.get(name);
  for (const column of planned ? lostColumns(tableIn(name, before!).fields, planned) : []) {
    const message = `The view loses its column ${JSON.stringify(column)}.`;
    changes.push(changeOf(name, { rule: 'view-column-removed', column, message }));
  }
  if (actions.includes('delete') && before!.deletion_protection)
    changes.push(changeOf(name, { rule: 'blocked-by-guard', message: PROTECTED }));
  return changes;
}

/** An authorisation that goes while its view stays. */
export function revocation(resource: ResourceChange, plan: readonly ResourceChange[]): Change[] {
  const { before, actions } = resource.change;
  if (resource.type !== AUTHORISATION || actions.join() !== 'delete') return [];
  const name = authorisedView(before!);
  if (!plan.some(({ change: { after } }) => isView(after) && tableIdIn(after!) === name)) return [];
  const message = `The plan takes away the view’s authorisation on ${before!.dataset_id}.`;
  return [changeOf(name, { rule: 'view-unauthorized', message })];
}

/** The provider plans an update where a table becomes a view, or a view a table. BigQuery refuses that. */
export const needsReplacing = ({ type, change }: ResourceChange): boolean =>
  type === 'google_bigquery_table' &&
  change.actions.includes('update') &&
  !change.importing &&
  (isView(change.before) || isView(change.after)) &&
  kindIn(change.before!) !== kindIn(change.after!);
