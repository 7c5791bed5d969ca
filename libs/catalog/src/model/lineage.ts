// What becomes of each column when the versions of a file are applied one after the other.
import { carriedColumns, storedColumns } from './carried';
import { wasOf } from './earlier-names';
import type { Field, Table, Was } from './table';

export interface Lineage {
  /** For each column of the last version, the declared changes that led to it, newest first. */
  changes: Map<Field, Was[]>;
  /** For each version, its columns as they are in the last version that has them. */
  fates: Map<Field, Field>[];
  /** The names under which columns were removed. */
  dropped: Set<string>;
}

export function lineageOf(versions: readonly Table[]): Lineage {
  const { fields } = versions.at(-1)!;
  const changes = new Map(fields.map((field): [Field, Was[]] => [field, []]));
  const fates = [new Map(fields.map((field) => [field, field]))];
  const dropped = new Set<string>();
  for (let at = versions.length - 2; at >= 0; at--) {
    const [stored, next] = [versions[at]!, versions[at + 1]!];
    const heirs = new Map([...storedColumns(stored, next)].map(([to, from]) => [from, to]));
    const fate = new Map(
      stored.fields.map((field) => [field, fates[0]!.get(heirs.get(field)!) ?? field]),
    );
    for (const field of stored.fields) if (!heirs.has(field)) dropped.add(field.name);
    for (const { from, to } of carriedColumns(stored, next))
      changes.get(fate.get(from)!)?.push(wasOf(from, to));
    fates.unshift(fate);
  }
  return { changes, fates, dropped };
}
