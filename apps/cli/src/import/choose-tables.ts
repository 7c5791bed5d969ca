// Which of a dataset's tables belong in a catalog, judging by the listing alone.
import { count } from '@headrace/base';
import { shellWord } from '../output/shell-word';
import type { ListedTable } from './live-project';
import { isViewType } from './live-view';
import { type Outcome, passedOver } from './outcome';

const SOON_DAYS = 7;
const DAY_MS = 86_400_000;

const SHARD = /^(|.*\D)(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/;

const OTHER_KINDS: Record<string, string> = {
  SNAPSHOT: 'It is a snapshot, which no file can describe.',
};

export const whyNoTable = (type = 'TABLE'): string | undefined =>
  type === 'TABLE' || type === 'EXTERNAL' || isViewType(type)
    ? undefined
    : (OTHER_KINDS[type] ?? `Its type is ${type}, which Headrace does not manage.`);

const expiresSoon = ({ expirationTime }: ListedTable): boolean =>
  Number(expirationTime ?? Infinity) < Date.now() + SOON_DAYS * DAY_MS;

/** @param wanted The tables that were named or have a file. They are read whatever they look like. */
export function chooseTables(
  dataset: string,
  listed: readonly ListedTable[],
  wanted: ReadonlySet<string>,
): { chosen: string[]; others: Outcome[] } {
  const stemOf = ({ name, type }: ListedTable): string | undefined =>
    whyNoTable(type) || isViewType(type) ? undefined : SHARD.exec(name)?.[1];
  const sizes = new Map<string | undefined, number>();
  for (const stem of listed.map(stemOf)) sizes.set(stem, (sizes.get(stem) ?? 0) + 1);

  const [chosen, others]: [string[], Outcome[]] = [[], []];
  const families = new Map<string, string[]>();
  for (const table of listed.filter(({ name }) => !wanted.has(name))) {
    const [id, stem, why] = [`${dataset}.${table.name}`, stemOf(table), whyNoTable(table.type)];
    if (why) others.push(passedOver(id, why));
    else if (stem !== undefined && sizes.get(stem)! > 1) {
      if (!families.has(stem)) families.set(stem, []);
      families.get(stem)!.push(id);
    } else if (expiresSoon(table))
      others.push(passedOver(id, `It expires within ${SOON_DAYS} days. Name it to import it.`));
    else chosen.push(table.name);
  }
  for (const [stem, shards] of families) {
    const why = `${count(shards.length, 'date-sharded table')}. To import one, name it: ${shellWord(shards.sort().at(-1)!)}`;
    others.push(passedOver(`${dataset}.${stem}*`, why));
  }
  return { chosen: [...wanted, ...chosen].sort(), others };
}
