import type { DatasetFacts } from '../facts/site-facts';
import type { Page } from '../html/document';
import { code, listing, pairs, terms } from '../html/parts';
import { duration } from '../html/words';
import { access, deployedTo } from './settings';
import type { Site } from './site';

export function datasetPage(site: Site, { dataset, file }: DatasetFacts): Page {
  const { name, description, maxTimeTravelHours: hours } = dataset;
  const details = terms([
    ['Friendly name', dataset.friendlyName],
    ['Location', code(dataset.location)],
    ['New tables expire after', duration(dataset.defaultTableExpirationMs)],
    ['Partitions expire after', duration(dataset.defaultPartitionExpirationMs)],
    ['Time travel', hours && duration(hours * 3_600_000)],
    ['Storage billing', code(dataset.storageBillingModel)],
    ['Encryption key', code(dataset.defaultKmsKeyName)],
    ['Labels', pairs(dataset.labels)],
    ['Resource tags', pairs(dataset.resourceTags)],
    deployedTo(dataset.environments),
  ]);
  return {
    subject: { kind: 'dataset', name },
    file,
    description,
    sections: [
      ['Tables and views', listing(site.inside(name), '../')],
      ['Details', details],
      ['Access', access(dataset)],
    ],
  };
}
