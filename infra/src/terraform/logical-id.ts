import { shortHash } from '@headrace/catalog';

/**
 * The name of a resource in Terraform's state. Changing this function replaces every resource.
 *
 * CDKTF strips odd characters from an id and silently merges resources whose ids then match. These
 * ids have none to strip, and the hash keeps apart names that differ only in such characters.
 * Resources lie directly under their stack, where an id is the address and a repeat is an error.
 */
export function logicalId(kind: string, ...names: string[]): string {
  const readable = names
    .join('_')
    .replace(/[^A-Za-z0-9]+/g, '_')
    .slice(0, 80);
  return `${kind}_${readable}_${shortHash(JSON.stringify(names))}`;
}
