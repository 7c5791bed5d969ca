// Which of a dataset's tables belong in a catalog, judging by the listing alone.
import { count } from '@headrace/base';
import { grouped } from '../grouped';
import { isViewType } from '../live/live-view';
import { shellWord } from '../output/shell-word';
import type { ListedTable } from './live-project';
import { type Outcome, passedOver } from './outcome';

const SOON_DAYS = 7;
const EXPIRES_SOON = `It expires within ${SOON_DAYS} days. Name it to import it.`;
const DAY_MS = 86_400_000;

const SHARD = /^(|.*\D)(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/;

export function whyNoTable(type = 'TABLE'): string | undefined {
  if (type === 'TABLE' || type === 'EXTERNAL' || isViewType(type)) return undefined;
  return type === 'SNAPSHOT'
    ? 'It is a snapshot, which no file can describe.'
    : `Its type is ${type}, which Headrace does not manage.`;
}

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
  const byStem = grouped(listed, stemOf);

  const [chosen, others]: [string[], Outcome[]] = [[], []];
  const isShard = (table: ListedTable): boolean =>
    stemOf(table) !== undefined && byStem.get(stemOf(table))!.length > 1;
  const rest = listed.filter(({ name }) => !wanted.has(name));
  for (const table of rest.filter((each) => !isShard(each))) {
    const why = whyNoTable(table.type) ?? (expiresSoon(table) ? EXPIRES_SOON : undefined);
    if (why) others.push(passedOver(`${dataset}.${table.name}`, why));
    else chosen.push(table.name);
  }
  for (const [stem, shards] of grouped(rest.filter(isShard), stemOf)) {
    const latest = shards
      .map(({ name }) => `${dataset}.${name}`)
      .sort()
      .at(-1)!;
    const why = `${count(shards.length, 'date-sharded table')}. To import one, name it: ${shellWord(latest)}`;
    others.push(passedOver(`${dataset}.${stem}*`, why));
  }
  return { chosen: [...wanted, ...chosen].sort(), others };
}
