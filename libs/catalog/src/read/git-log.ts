// The history of many files, in one run of git.
import type { Repository } from './git';

export interface LoggedCommit {
  commit: string;
  /** When it was committed, in ISO form, in UTC. */
  date: string;
  author: string;
  subject: string;
  /** The first commit, or the one where a shallow clone ends. */
  isRoot: boolean;
  /** Each by its path below the root, with its blob in the first parent and in the commit. */
  files: { path: string; before?: string; after?: string; isLink: boolean }[];
}

/** Some people give git their address as their name. */
const withoutAddress = (name: string): string => name.replace(/\s*<[^>]*@[^>]*>|@\S+/g, '');

/** The last commits on the main line that changed a folder, newest first. A merge has all that it brought. */
export function logOf(repository: Repository, folder: string, most: number): LoggedCommit[] {
  const output = repository.must([
    ...['-c', 'log.diffMerges=separate', '-c', 'log.follow=false', 'log', `--max-count=${most}`],
    ...['--first-parent', '-m', '--root', '--raw', '--no-abbrev', '--no-renames', '-z'],
    ...['--no-show-signature', '--no-color', '--encoding=UTF-8'],
    ...['--format=%H%x00%P%x00%ct%x00%aN%x00%s', 'HEAD', '--', folder],
  ]);
  const parts = output.toString().split('\0');
  const commits: LoggedCommit[] = [];
  const blob = (id = ''): string | undefined => (/[^0]/.test(id) ? id : undefined);
  for (let at = 0; at < parts.length - 1;) {
    const first = parts[at++]!.trim();
    if (first.startsWith(':')) {
      const [oldMode, mode, before, after] = first.slice(1).split(' ');
      const isLink = [oldMode, mode].includes('120000');
      const path = parts[at++]!;
      commits.at(-1)!.files.push({ path, before: blob(before), after: blob(after), isLink });
      continue;
    }
    const [parents, seconds, author = '', subject = ''] = parts.slice(at, (at += 4));
    commits.push({
      commit: first,
      date: new Date(Number(seconds) * 1000).toISOString(),
      author: withoutAddress(author),
      subject,
      isRoot: !parents,
      files: [],
    });
  }
  return commits;
}
