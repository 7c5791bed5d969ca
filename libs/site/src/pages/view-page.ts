import { datasetOf } from '@headrace/catalog';
import type { ViewFacts } from '../facts/site-facts';
import type { Page } from '../html/document';
import { block, code, joined, lines, notes, pairs, terms } from '../html/parts';
import { lineageOf } from '../lineage/lineage';
import { columnsTable } from './columns';
import { access, deployedTo, storageTerms } from './settings';
import type { Site } from './site';

export function viewPage(site: Site, { view, file, fields, readsOutside }: ViewFacts): Page {
  const subject = { kind: 'view', name: view.id } as const;
  const dataset = site.holder(view.id);
  const { materializedView, authorizedOn = [] } = view;
  const outside = lines(readsOutside.map(code));
  const columns = fields
    ? columnsTable(fields, view)
    : notes(['Only BigQuery can tell the columns of this view.']);
  const details = terms([
    ['Materialized', materializedView ? joined(['Yes', pairs(materializedView)]) : 'No'],
    ['Authorized on', joined(authorizedOn.map((name) => site.mention('dataset', name)))],
    ...storageTerms(view),
    deployedTo(dataset?.environments),
  ]);
  return {
    subject,
    file,
    within: site.mention('dataset', datasetOf(view.id)),
    description: view.description,
    sections: [
      ['Lineage', lineageOf(site.graph, subject, [['Reads outside the catalog', outside]])],
      ['Columns', columns],
      ['SQL', block(view.sql, 'The query')],
      ['Details', details],
      ['Access', access(dataset)],
    ],
  };
}
