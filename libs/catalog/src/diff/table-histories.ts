// The past changes of every table in a catalog, from a fixed number of runs of git.
import { realpathSync } from 'node:fs';
import { count, unlessUserError } from '@headrace/base';
import type { Change } from '../model/change';
import { parseTableName, tablePath } from '../model/table-name';
import { slashed } from '../read/disk';
import { Repository } from '../read/git';
import { type LoggedCommit, logOf } from '../read/git-log';
import { type Edit, EditReader } from './table-edits';

const LIMITS = {
  /** Of those that changed any table. */
  commits: 1000,
  revisions: 20,
  changes: 25,
  /** Beyond this much of old versions, each table gets fewer revisions, but always one. */
  bytes: 50e6,
};

export interface TableRevision extends Omit<LoggedCommit, 'files' | 'isRoot'> {
  changes: Pick<Change, 'column' | 'rule' | 'effect' | 'message'>[];
  note?: string;
}

interface TableHistory {
  /** The newest first. */
  revisions: TableRevision[];
  /** Why there are none, or where they stop. */
  notes: string[];
}

interface Histories {
  head?: string;
  byTable: Map<string, TableHistory>;
}

type LoggedEdit = Edit & Omit<LoggedCommit, 'files' | 'isRoot'> & { isLink: boolean };

function revisionOf(edit: LoggedEdit, reader: EditReader, most: number): TableRevision {
  const { commit, date, author, subject, isLink } = edit;
  const all = isLink ? undefined : reader.changesOf(edit);
  const changes = (all ?? [])
    .slice(0, most)
    .map(({ column, rule, effect, message }) => ({ column, rule, effect, message }));
  const revision = { commit, date, author, subject, changes };
  if (!all) return { ...revision, note: 'The two versions of the file cannot be compared here.' };
  if (all.length === 0) return { ...revision, note: 'No schema changes.' };
  if (all.some(({ rule }) => rule === 'faulty-file-mended'))
    return { ...revision, note: 'The faulty parts cannot be compared, so more may have changed.' };
  const more = all.length - most;
  return more > 0 ? { ...revision, note: `And ${count(more, 'more change')}.` } : revision;
}

function read(
  repository: Repository,
  folder: string,
  ids: readonly string[],
  limits: typeof LIMITS,
): Map<string, TableHistory> {
  const prefix = `${folder}/`.slice(repository.root.length + 1);
  const pathOf = (id: string): string => prefix + tablePath(parseTableName(id));
  const idsByPath = new Map(ids.map((id) => [pathOf(id), id]));
  const log = logOf(repository, `${folder}/tables`, limits.commits + 1);
  const isShallow = repository.isShallow();
  const edits = new Map(ids.map((id): [string, LoggedEdit[]] => [id, []]));
  for (const { files, isRoot, ...commit } of log.slice(0, limits.commits)) {
    // Where a shallow clone ends, every file seems to be added.
    if (isRoot && isShallow) continue;
    for (const { path, ...file } of files) {
      const id = idsByPath.get(path);
      if (id) edits.get(id)!.push({ id, ...commit, ...file });
    }
  }

  const newest = (most: number): LoggedEdit[] =>
    [...edits.values()].flatMap((each) => each.slice(0, most));
  let depth = limits.revisions;
  const reader = new EditReader(repository, prefix, newest(depth));
  const bytes = (): number => newest(depth).reduce((sum, edit) => sum + reader.sizeOf(edit), 0);
  while (depth > 1 && bytes() > limits.bytes) depth--;
  reader.load(newest(depth));

  const endOf = (all: LoggedEdit[]): string | undefined => {
    if (all.length > depth) return `The list stops after ${count(depth, 'commit')}.`;
    if (all.length && !all.at(-1)!.before) return undefined;
    if (log.length > limits.commits)
      return `Only the last ${count(limits.commits, 'commit')} that changed a table were searched.`;
    if (isShallow) return 'The clone is shallow, so older changes are unknown.';
    return 'No commit has added a file at this path.';
  };
  const uncommitted = new Set(repository.changedSince('HEAD'));
  return new Map(
    [...edits].map(([id, all]) => {
      const isEdited = uncommitted.has(`${repository.root}/${pathOf(id)}`);
      const notes = [isEdited && 'The file has changes that are not committed.', endOf(all)];
      const revisions = all.slice(0, depth).map((edit) => revisionOf(edit, reader, limits.changes));
      return [id, { revisions, notes: notes.filter((note) => typeof note === 'string') }];
    }),
  );
}

/** What the commits on the main line did to each table. It never fails for want of git. */
export function tableHistories(
  catalogFolder: string,
  ids: readonly string[],
  limits: Partial<typeof LIMITS> = {},
): Histories {
  const unknown = (why: string): Map<string, TableHistory> =>
    new Map(ids.map((id) => [id, { revisions: [], notes: [why] }]));
  const folder = slashed(realpathSync(catalogFolder));
  const repository = unlessUserError(() => new Repository(folder));
  if (!repository)
    return { byTable: unknown('The catalog is not in a git repository, or git is not installed.') };
  const head = repository.head();
  if (!head) return { byTable: unknown('The repository has no commit yet.') };
  const byTable = unlessUserError(() => read(repository, folder, ids, { ...LIMITS, ...limits }));
  const unread = 'git could not read the old versions. A clone made with a filter lacks them.';
  return { head, byTable: byTable ?? unknown(unread) };
}
