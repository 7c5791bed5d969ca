import type { Bucket } from '@headrace/catalog';
import type { BucketFacts } from '../facts/site-facts';
import type { Page } from '../html/document';
import type { Content } from '../html/markup';
import { code, joined, lines, pairs, terms } from '../html/parts';
import { duration } from '../html/words';
import { lineageOf } from '../lineage/lineage';
import { access } from './settings';
import type { Site } from './site';

const rule = ({ action, condition }: Bucket['lifecycle'][number]): Content =>
  joined([action.type, code(action.storageClass), 'where', pairs(condition)], ' ');

export function bucketPage(site: Site, { bucket, file }: BucketFacts): Page {
  const subject = { kind: 'bucket', name: bucket.name } as const;
  const { retention } = bucket;
  const details = terms([
    ['Location', code(bucket.location)],
    ['Storage class', code(bucket.storageClass)],
    ['Versioning', bucket.versioning ? 'On' : 'Off'],
    ['Lifecycle', lines(bucket.lifecycle.map(rule))],
    [
      'Retention',
      retention && [duration(retention.seconds * 1000), retention.isLocked && ', locked'],
    ],
    ['Labels', pairs(bucket.labels)],
  ]);
  return {
    subject,
    file,
    sections: [
      ['Lineage', lineageOf(site.graph, subject)],
      ['Details', details],
      ['Access', access(bucket)],
    ],
  };
}
