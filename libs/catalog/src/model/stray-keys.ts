import { FATES, type Fate } from './fates';
import type { JsonPath } from './findings';

/** A value that says nothing, as BigQuery prints for a setting that was never made. */
export const isUnset = (value: unknown): boolean =>
  value === undefined ||
  value === null ||
  value === '' ||
  (Array.isArray(value) && value.length === 0) ||
  (typeof value === 'string' && /^[A-Z_]+_UNSPECIFIED$/.test(value));

interface StrayKey {
  path: JsonPath;
  fate: 'refused' | 'left-alone';
  reason: string;
}

/** The settings in a REST resource that the stack does not apply. A column is a resource of its own. */
export function strayKeys(
  resource: keyof typeof FATES,
  value: unknown,
  at: JsonPath = [],
): StrayKey[] {
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value))
    return value.flatMap((entry, index) => strayKeys(resource, entry, [...at, index]));
  const parents = at.filter((step) => typeof step === 'string');
  return Object.entries(value).flatMap(([key, inner]) => {
    const fate: Fate | undefined = FATES[resource][[...parents, key].join('.')];
    if (!fate || key === 'fields' || isUnset(inner) || inner === false) return [];
    const path = [...at, key];
    if (fate.fate === 'applied') return strayKeys(resource, inner, path);
    if (!('reason' in fate) || ('unless' in fate && fate.unless === String(inner))) return [];
    return { path, fate: fate.fate, reason: fate.reason };
  });
}
