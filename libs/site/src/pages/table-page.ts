import { figure } from '@headrace/base';
import { datasetOf, type ForeignKey } from '@headrace/catalog';
import type { TableFacts } from '../facts/site-facts';
import type { Page } from '../html/document';
import type { Content } from '../html/markup';
import { code, codes, joined, lines, notes, terms } from '../html/parts';
import { day, time } from '../html/words';
import { lineageOf } from '../lineage/lineage';
import { columnLink, columnsTable, flattened } from './columns';
import { revisionsOf } from './revisions';
import { runsOf } from './runs';
import { access, deployedTo, storageTerms } from './settings';
import type { Site } from './site';

const foreignKey = (site: Site, { table, columns }: ForeignKey): Content => [
  joined(columns.map(({ from }) => columnLink(from))),
  ' refers to ',
  codes(columns.map(({ to }) => to)),
  ' of ',
  site.mention('table', table),
];

export function tablePage(site: Site, facts: TableFacts): Page {
  const { table, file, rows, rowsNote, runs, revisions } = facts;
  const subject = { kind: 'table', name: table.id } as const;
  const dataset = site.holder(table.id);
  const details = terms([
    ['Type', table.kind],
    ['Source', lines(table.externalDataConfiguration?.sourceUris.map(code))],
    ['Primary key', joined((table.primaryKey ?? []).map(columnLink))],
    ['Foreign keys', lines(table.foreignKeys?.map((key) => foreignKey(site, key)))],
    ['Referred to by', lines(site.referrersOf(table.id).map((id) => site.mention('table', id)))],
    ...storageTerms(table),
    ['Partition filter', table.requirePartitionFilter && 'Required in every query'],
    ['Deletion protection', table.deletionProtection ? 'On' : 'Off'],
    deployedTo(dataset?.environments),
  ]);
  return {
    subject,
    file,
    within: site.mention('dataset', datasetOf(table.id)),
    description: table.description,
    figures: [
      ['Rows', rows !== undefined && figure(rows)],
      ['Columns', figure(flattened(table.fields).length)],
      ['Last written', runs[0] && time(runs[0].started, day)],
      ['Last changed', revisions[0] && time(revisions[0].date, day)],
    ],
    sections: [
      ['Lineage', lineageOf(site.graph, subject)],
      ['Columns', columnsTable(table.fields, table)],
      ['Details', [details, notes([rowsNote])]],
      ['Access', access(dataset)],
      ['Runs', runsOf(site, runs, table.id)],
      ['Changes', revisionsOf(facts)],
    ],
  };
}
