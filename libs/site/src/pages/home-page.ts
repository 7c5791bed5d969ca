import { count, figure, shorten } from '@headrace/base';
import type { Page } from '../html/document';
import { type Content, markup } from '../html/markup';
import { link, listing } from '../html/parts';
import { wholeLineage } from '../lineage/lineage';
import type { Site } from './site';

/** Past this many tables and views, the home page leaves them to their datasets' pages. */
const MOST_LISTED = 100;

function datasets(site: Site): Content {
  const { tables, views } = site.facts;
  const all = site.all('dataset');
  if (tables.length + views.length <= MOST_LISTED)
    return all.map((each) => [
      markup`<h3>${link(each, '')} <i>${shorten(each.description ?? '', 140)}</i></h3>`,
      listing(site.inside(each.name), ''),
    ]);
  const size = (name: string): string =>
    (['table', 'view'] as const)
      .map((kind) => [site.inside(name).filter((each) => each.kind === kind).length, kind] as const)
      .flatMap(([amount, kind]) => (amount > 0 ? count(amount, kind) : []))
      .join(', ');
  return listing(
    all.map((each) => ({ ...each, size: size(each.name) })),
    '',
  );
}

export function homePage(site: Site): Page {
  const { tables, views, pipelines, buckets, edges } = site.facts;
  const amount = ({ length }: unknown[]): Content => length > 0 && figure(length);
  return {
    description: site.subjects.length === 0 ? 'This catalog is empty so far.' : undefined,
    figures: [
      ['Tables', amount(tables)],
      ['Views', amount(views)],
      ['Pipelines', amount(pipelines)],
      ['Buckets', amount(buckets)],
    ],
    sections: [
      ['Lineage', wholeLineage(edges)],
      ['Datasets', datasets(site)],
      ['Pipelines', listing(site.all('pipeline'), '')],
      ['Buckets', listing(site.all('bucket'), '')],
    ],
  };
}
