import { UserError } from '@headrace/base';
import { type Approval, type Change, diffWithBase } from '@headrace/catalog';

/** What `schema diff` calls safe, and the rule by which the guard stops the same thing as drift. */
const AS_DRIFT: Partial<Record<Change['rule'], Change['rule']>> = {
  'key-removed': 'live-key-removed',
  'default-expiry-changed': 'live-expiry-changed',
  'default-expiry-removed': 'live-expiry-changed',
};

/** The diff refuses a catalog without schemas. That asks for nothing, so the guard stays strict. */
function changesSince(base: string, catalogFolder: string): Change[] {
  try {
    return diffWithBase(base, [], catalogFolder);
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** A plan cannot tell these changes from drift, but the files' history can, so they need no approval. */
export function askedForSince(base: string, catalogFolder: string): Approval[] {
  return changesSince(base, catalogFolder).flatMap(({ table, rule }) => {
    const drift = AS_DRIFT[rule];
    return drift ? { table, rule: drift, column: null, reason: 'Its file asks for this.' } : [];
  });
}
