import { scratch } from '@headrace/test-support';
import { HEADER } from './address-pairs';
import type { Emulators } from './emulators';
import { type Sandbox, sandbox } from './sandbox';
import { fieldsOf } from './warehouse';

interface AddressSandbox extends Sandbox {
  cwd: string;
  results: string;
  errors: string;
  /** The command line that runs address-match on an object of the bucket. */
  args(input: string, ...flags: string[]): string[];
}

/** A sandbox with the tables of address-match, and in.csv, which has only a header. */
export async function addressSandbox(emulators: Emulators): Promise<AddressSandbox> {
  const box = await sandbox(emulators);
  const results = await box.createTable('results', fieldsOf('address_match.results'));
  const errors = await box.createTable('errors', fieldsOf('address_match.errors').slice(0, 2));
  await box.upload('in.csv', HEADER);
  const args = (input: string, ...flags: string[]): string[] => [
    ...['run', 'address-match', '--input-csv', `${box.bucket}/${input}`],
    ...['--results-bq-table', `test:${results}`, '--errors-bq-table', errors],
    ...box.runFlags,
    ...flags,
  ];
  return { ...box, results, errors, args, cwd: scratch() };
}
