import { quote } from '@headrace/base';
import { HISTORY_DATASET } from '../model/history';
import type { Kind } from '../model/resources';
import { DATASET_NAME, TABLE_NAME } from '../model/table-name';
import type { CheckRule } from '../model/check-rules';

type NameRule = [kind: Kind, rule: CheckRule, applies: (name: string) => boolean, advice: string];

const NAME_RULES: NameRule[] = [
  [
    'table',
    'invalid-table-name',
    (name) => !TABLE_NAME.test(name),
    'may have only letters, digits, underscores, dashes and spaces',
  ],
  [
    'table',
    'invalid-table-name',
    (name) => Buffer.byteLength(name) > 1024,
    'may have at most 1,024 bytes',
  ],
  [
    'dataset',
    'invalid-dataset-name',
    (name) => !DATASET_NAME.test(name),
    'may have only A-Z, digits and underscores, and at most 1,024',
  ],
  [
    'dataset',
    'invalid-dataset-name',
    (name) => name.toLowerCase() === HISTORY_DATASET,
    'is taken by the history of runs, so choose another',
  ],
  [
    'dataset',
    'awkward-name',
    (name) => name.startsWith('_') && name.toLowerCase() !== HISTORY_DATASET,
    'starts with an underscore, which hides the dataset in BigQuery',
  ],
  [
    'bucket',
    'invalid-bucket-name',
    (name) => !/^[a-z0-9]([a-z0-9._-]*[a-z0-9])?$/.test(name),
    'may have only a-z, digits, -, _ and dots, with a letter or digit at both ends',
  ],
  [
    'bucket',
    'invalid-bucket-name',
    (name) =>
      name.length < 3 ||
      name.length > 222 ||
      name.split('.').some((part) => !part || part.length > 63),
    'must have 3 to 63 characters, or up to 222 with dots between parts of 1 to 63',
  ],
  [
    'bucket',
    'invalid-bucket-name',
    (name) => /^\d{1,3}(\.\d{1,3}){3}$/.test(name),
    'must not be an IP address',
  ],
  [
    'bucket',
    'invalid-bucket-name',
    (name) => /^goog|g[o0]{2}g[l1][e3]/.test(name),
    'must not start with "goog", or hold "google" or a look-alike',
  ],
  [
    'bucket',
    'awkward-name',
    (name) => name.includes('.'),
    'has a dot, so Google asks you to verify it as a domain',
  ],
  [
    'pipeline',
    'invalid-pipeline-name',
    (name) => !/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name) || name.length > 40 || name === 'cli',
    'must be up to 40 lower-case letters and digits, joined by dashes, and not "cli"',
  ],
];

export function nameFaults(kind: Kind, name: string): { rule: CheckRule; message: string }[] {
  const namedAs = kind === 'view' ? 'table' : kind;
  return NAME_RULES.filter(([ruleKind, , applies]) => ruleKind === namedAs && applies(name)).map(
    ([, rule, , advice]) => ({ rule, message: `The ${kind} name ${quote(name)} ${advice}.` }),
  );
}
