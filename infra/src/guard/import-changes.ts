// An import should only tell Terraform of what is there. Whatever else it plans, no diff of files
// has shown: the pull request merely adds them.
import { isDeepStrictEqual } from 'node:util';
import { listOf, shorten } from '@headrace/base';
import { type Change, changeOf, compareTables, fieldsFromJson } from '@headrace/catalog';
import type { ResourceChange } from './plan';

type Attributes = Record<string, unknown>;

/** The provider's own, which BigQuery never sees. An import leaves them empty or at their defaults. */
const STATE_ONLY = [
  'deletion_protection',
  'delete_contents_on_destroy',
  'ignore_auto_generated_schema',
  'ignore_schema_changes',
  'table_metadata_view',
  'timeouts',
  'labels',
  'terraform_labels',
];

const VALUE_LENGTH = 200;

/** Without what is unset, which the provider spells as null, false, 0 or empty, as it happens. */
function settled(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value || undefined;
  if (Array.isArray(value)) return value.length ? value.map(settled) : undefined;
  const entries = Object.entries(value).flatMap(([key, inner]) => {
    const set = settled(inner);
    return set === undefined ? [] : [[key, set]];
  });
  return entries.length ? Object.fromEntries(entries) : undefined;
}

const shown = (value: unknown): string =>
  value === undefined ? 'none' : shorten(JSON.stringify(value), VALUE_LENGTH);

const sentence = (attribute: string, live: unknown, planned: unknown): string =>
  `${attribute} is ${shown(live)} now, and ${shown(planned)} in the plan.`;

/** Labels may be added, as the environment's are to everything. None may change or go. */
const labelDifferences = (live: Attributes | null, planned: Attributes | null): string[] =>
  Object.entries(live ?? {})
    .filter(([key, value]) => planned?.[key] !== value)
    .map(([key, value]) => sentence(`The label ${key}`, value, planned?.[key]));

function columnDifferences(live: string, planned: string): string[] {
  const [before, after] = [live, planned].map((json) => {
    const fields = fieldsFromJson(json);
    return fields && { id: '', fields, deletionProtection: false };
  });
  if (!before || !after) return [sentence('schema', live, planned)];
  return compareTables(before, after).map(({ message }) => `schema: ${message}`);
}

function differences(attribute: string, live: unknown, planned: unknown): string[] {
  if (STATE_ONLY.includes(attribute) || isDeepStrictEqual(live, planned)) return [];
  if (attribute === 'effective_labels')
    return labelDifferences(live as Attributes, planned as Attributes);
  if (attribute === 'schema' && live && planned)
    return columnDifferences(live as string, planned as string);
  const [from, to] = [settled(live), settled(planned)];
  return isDeepStrictEqual(from, to) ? [] : [sentence(attribute, from, to)];
}

/** What stops the import of a table or dataset. No approval lifts it. */
export function importChanges(name: string, { change }: ResourceChange): Change[] {
  if (!change.importing) return [];
  const [live, planned] = [{ ...change.before }, { ...change.after }] as [Attributes, Attributes];
  const replaces = change.actions.includes('delete');
  const causes = (change.replace_paths ?? []).map(([key]) => String(key));
  // A replacement leaves all that BigQuery computes unknown, which would bury its cause.
  const attributes = replaces ? causes : Object.keys({ ...live, ...planned });
  const found = [...new Set(attributes)].flatMap((key) =>
    differences(key, live[key], planned[key]),
  );
  if (!replaces && found.length === 0) return [];
  const verb = replaces
    ? `replace it${causes.length ? `, for ${listOf(causes)}` : ''}`
    : 'change it';
  const message = [
    `Its import would also ${verb}.`,
    ...found,
    'Make its file match what is live, as `headrace schema import --check` shows, deploy that, and change it afterwards.',
  ].join(' ');
  return [changeOf(name, { rule: 'blocked-by-guard', message })];
}
