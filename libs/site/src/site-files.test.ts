import { posix } from 'node:path';
import { expect, it } from 'vitest';
import { largeFacts, noFacts, sampleFacts } from './sample-facts.test-util';
import { siteFiles } from './site-files';

const sample = new Map(siteFiles(sampleFacts()));
const wordsIn = (html: string) => html.replaceAll('<wbr>', '').replace(/(<[^>]*>|\s)+/g, ' ');
const nodesIn = (html: string) =>
  [...html.matchAll(/class="node [^>]*aria-label="(.*?)"/g)].map(([, label]) => label);

it.each(
  Object.entries({
    'index.html': [
      'Tables 2 Views 1 Pipelines 1 Buckets 1',
      'shop.orders One row for each order. 14,378 rows',
    ],
    'tables/shop.orders.html': [
      'Rows 14,378 Columns 9 Last written 2026-02-28 Last changed 2026-02-10',
      'Written by load-orders Read by shop.revenue',
      'order_id primary key INTEGER required Identifies it.',
      'status STRING One of &quot;open&quot; , &quot;paid&quot; Matches ^[a-z]+$',
      'lines.price. amount NUMERIC(12, 2) At least 0',
      'Policy tag projects/acme/',
      'customer_id refers to id of shop.customers',
      'By day of ordered_on Partitions expire after 90 days Clustered by customer_id',
      'Readers group:analysts@example.com',
      '2026-02-26 04:00 UTC load-orders 1,161 rows, replaced some partitions 1,202 41',
      '2 earlier runs Started Written by Read Rejected 2026-02-18',
      'drops-data fax : The column is removed. [column-removed]',
    ],
    'tables/shop.customers.html': ['Referred to by shop.orders'],
    'views/shop.revenue.html': [
      'Reads outside the catalog other.fx.rates',
      'amount NUMERIC',
      'FROM shop.orders, UNNEST(lines)',
    ],
    'pipelines/load-orders.html': [
      'Reads input shop.customers Writes shop.orders',
      '--day date required The day to load.',
      'headrace run load-orders --day 2026-01-31',
    ],
    'buckets/input.html': ['Read by load-orders', 'Delete where age: 30'],
    'datasets/shop.html': ['The web shop.', 'shop.revenue view'],
  }),
)('%s says what is known', (path, phrases) => {
  for (const phrase of phrases) expect(wordsIn(sample.get(path))).toContain(phrase);
});

it('charts rejected rows from the oldest run on, to scale', () => {
  const bars = [
    ...sample.get('pipelines/load-orders.html').matchAll(/height="(\d+)"><title>.*?UTC: (\d+)/g),
  ];
  expect(bars.map(([, height, rows]) => `${rows}:${height}`).join(' ')).toBe(
    '0:2 5:8 18:28 0:2 2:4 7:11 0:2 0:2 12:19 41:64 0:2 3:5',
  );
});

it.each(['', ' ../#?%Ü'])('has no broken link when names end in %j', (mark) => {
  const files = new Map(siteFiles(sampleFacts(mark)));
  const links = [...files].flatMap(([path, text]) =>
    [...text.matchAll(/ (?:href|src)="(?!data:)([^"#]*)#?([^"]*)"/g)].map(([, file, id]) => [
      file ? posix.join(path, '..', file) : path,
      id,
    ]),
  );
  expect(links.length).toBeGreaterThan(80);
  expect(links.filter(([path, id]) => !files.get(path)?.includes(id && `id="${id}"`))).toEqual([]);
});

it('draws two steps each way, in the order of the flow', () => {
  expect(nodesIn(sample.get('tables/shop.orders.html')).slice(2)).toEqual([
    'pipeline load-orders',
    'table shop.orders',
    'view shop.revenue',
  ]);
  expect(nodesIn(sample.get('buckets/input.html'))).toEqual([
    'bucket input',
    'pipeline load-orders',
    'table shop.orders',
  ]);
});

it('in a large catalog, draws the first neighbours, lists the rest, and keeps the home page small', () => {
  const files = new Map(siteFiles(largeFacts(300, 1)));
  const hub = files.get('pipelines/load-orders.html');
  expect(nodesIn(hub)).toHaveLength(7);
  expect(wordsIn(hub)).toMatch(/big\.t5 294 more, not in the picture big\.t6 .* big\.t299 /);
  const home = files.get('index.html');
  expect(nodesIn(home)).toEqual([]);
  expect(wordsIn(home)).toMatch(/With 300 connections, the catalog is too large.* big 300 tables/);
  expect(home.length).toBeLessThan(5000);
});

it('says that an empty catalog is empty', () => {
  expect(new Map(siteFiles(noFacts)).get('index.html')).toContain('This catalog is empty so far.');
});
