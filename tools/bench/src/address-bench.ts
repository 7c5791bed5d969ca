import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ABBREVIATIONS, type PairKind, writePairs } from './address-pairs';
import { Bench } from './bench';
import { sqlText } from './peers';

export const RESULTS = 'FROM ours.address_match.results';
export const PAIR_COLUMNS = ['source_address', 'source_city', 'target_address', 'target_city'];

/** How DuckDB reads a file of pairs. */
export const readPairs = (path: string): string =>
  `read_csv(${sqlText(path)}, delim = ';', header = true, all_varchar = true, ignore_errors = true)`;

export class AddressBench extends Bench {
  readonly abbreviations: string;

  constructor(folder: string) {
    super(folder);
    this.abbreviations = join(folder, 'abbreviations.txt');
    writeFileSync(this.abbreviations, ABBREVIATIONS.map((pair) => `${pair.join('=')}\n`).join(''));
  }

  pairs(rows: number, kind: PairKind = 'varied'): string {
    const path = join(this.folder, `${kind}-pairs-${rows}.csv`);
    return existsSync(path) ? path : writePairs(path, rows, kind);
  }

  addressMatch(input: string, ...flags: string[]): string[] {
    return ['address-match', '--input-csv', input, '--abbreviations', this.abbreviations, ...flags];
  }
}
