import { quote, UserError } from '@headrace/base';
import { matchColumns } from './column-names';
import type { WantedColumn } from './csv-options';

/**
 * Fails on a file from before a rename, which would leave the column empty.
 * @param lacking The columns that the file does not name.
 * @param unused The file's names that are no column's.
 */
export function refuseOldNames(
  where: string,
  lacking: readonly Pick<WantedColumn, 'name' | 'was'>[],
  unused: readonly string[],
): void {
  for (const { name, was = [] } of lacking) {
    const earlier = was.flatMap((old) => (old.name ? { name: old.name, required: false } : []));
    const [at] = earlier.length ? matchColumns(unused, earlier).flat() : [];
    if (at === undefined) continue;
    const old = quote(unused[at]);
    throw new UserError(
      `${where}: the file has ${old} and lacks ${quote(name)}, whose "was" says that this is its old name. ` +
        `Rename ${old} to ${quote(name)} in the file. If it means something else now, take the "was" out of the schema file.`,
    );
  }
}
