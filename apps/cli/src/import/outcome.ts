import type { Change } from '@headrace/catalog';

/** What became of one dataset, table or view. */
export interface Outcome {
  /** `dataset`, `dataset.table`, or a family of shards as `dataset.events_*`. */
  name: string;
  /**
   * `new` is live and has no file, and `missing` is the other way round. `passed-over` is not meant
   * to be imported, and `failed` is meant to but cannot be.
   */
  status: 'new' | 'same' | 'differs' | 'missing' | 'passed-over' | 'failed';
  why?: string;
  isView?: boolean;
  /** What a deploy of the file would do to what is live. */
  changes?: Change[];
  /** How a view differs from its file. */
  drift?: string[];
  /** What to look at in a new file. */
  notes?: string[];
  /** A new view's settings. */
  beside?: { path: string; text: string };
  /** Its file, within the catalog, and for a new one the text. A dataset may need none. */
  path?: string;
  text?: string;
}

export const passedOver = (name: string, why: string): Outcome => ({
  name,
  status: 'passed-over',
  why,
});

export const failed = (name: string, why: string): Outcome => ({ name, status: 'failed', why });

export const compared = (name: string, path: string, changes: Change[]): Outcome => ({
  name,
  status: changes.length ? 'differs' : 'same',
  path,
  changes,
});
