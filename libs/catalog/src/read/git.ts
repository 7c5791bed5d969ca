import { spawnSync } from 'node:child_process';
import { quote, UserError } from '@headrace/base';
import { displayPath, isPassedOver, slashed } from './disk';

export interface TreeEntry {
  /** The path below the root. */
  name: string;
  /** Of its blob. */
  id: string;
  isLink: boolean;
}

interface PastCommit {
  commit: string;
  /** The parent of one that was made on a branch, and so may lack what the commits before it did. */
  asideOf?: string;
}

/** Reads a repository. It never writes to it, and never fetches. */
export class Repository {
  readonly root: string;

  constructor(private readonly folder: string) {
    const root = this.line(['rev-parse', '--show-toplevel']);
    if (!root) {
      throw new UserError(
        `${displayPath(folder)} is not in a git repository. Compare two files or folders instead: headrace schema diff OLD NEW.`,
      );
    }
    this.root = this.folder = slashed(root);
  }

  isShallow(): boolean {
    return this.line(['rev-parse', '--is-shallow-repository']) === 'true';
  }

  /** The last commit that `ref` and HEAD share. */
  mergeBase(ref: string): string {
    const revision = ['--end-of-options', `${ref}^{commit}`];
    const base = this.line(['merge-base', ...revision, 'HEAD']);
    if (base) return base;

    const isShallow = this.isShallow();
    const deepen =
      'This clone is shallow: run `git fetch --unshallow`, or set `fetch-depth: 0` on actions/checkout.';
    if (!this.line(['rev-parse', '--verify', '--quiet', ...revision])) {
      const branch = ref.replace(/^origin\//, '');
      const fetch = `Check the name, or run \`git fetch origin ${branch}:refs/remotes/origin/${branch}\` and use --base origin/${branch}.`;
      throw new UserError(
        `The base ${quote(ref)} is not in this clone. ${fetch}${isShallow ? ` ${deepen}` : ''}`,
      );
    }
    const advice = isShallow ? deepen : 'Choose a base that this branch grew from.';
    throw new UserError(`The base ${quote(ref)} has no commit in common with HEAD here. ${advice}`);
  }

  /** The commits after `base` on the main line to HEAD that changed `fullPath`, oldest first. */
  commitsChanging(base: string, fullPath: string): string[] {
    const log = this.line([
      'rev-list',
      '--first-parent',
      '--reverse',
      `${base}..HEAD`,
      '--',
      fullPath,
    ]);
    return log ? log.split('\n') : [];
  }

  /**
   * The commits after `base`, or all, that changed `fullPath`, with those of merged branches. Oldest
   * first, and a branch just before its merge. A merge is listed only if it holds all before it.
   */
  history(base: string | undefined, fullPath: string): PastCommit[] {
    const list = (...args: string[]): string[] =>
      this.must(['rev-list', base ? `${base}..HEAD` : 'HEAD', ...args])
        .toString()
        .split('\n')
        .filter(Boolean);
    const commits = list('--full-history', '--topo-order', '--reverse', '--', fullPath);
    const merges = new Set(list('--merges'));
    if (!merges.size) return commits.map((commit) => ({ commit }));
    const mainLine = new Set(list('--first-parent'));
    const afterBase = base ? new Set(list('--ancestry-path')) : mainLine;
    const parents = new Map(list('--parents').map((line) => line.split(' ') as [string, string]));
    return commits.flatMap((commit) => {
      if (mainLine.has(commit) && afterBase.has(commit)) return { commit };
      return merges.has(commit) ? [] : { commit, asideOf: parents.get(commit) };
    });
  }

  /** The commit that gave `fullPath` the contents that it has in `commit`, if the clone has that. */
  lastChange(commit: string, fullPath: string): string | undefined {
    return this.line(['rev-list', '-1', '--end-of-options', commit, '--', fullPath]);
  }

  /** Undefined before the first commit. */
  head(): string | undefined {
    return this.line(['rev-parse', '--verify', '--quiet', 'HEAD']);
  }

  /** The absolute paths below `fullPath` of the files that have had `text`, up to `commit`. */
  pathsEverHolding(text: string, commit: string, fullPath: string): Set<string> {
    const options = ['--full-history', '--format=', '--name-only', '--no-renames', '-z'];
    const names = this.must(['log', ...options, `-S${text}`, commit, '--', fullPath]).toString();
    return new Set(names.split('\0').map((name) => `${this.root}/${name}`));
  }

  /** The absolute paths below `fullPath` that a commit after `base` on the main line changed. */
  pathsChanging(base: string, fullPath: string): Set<string> {
    const options = ['--first-parent', '-m', '--format=', '--name-only', '--no-renames', '-z'];
    const names = this.must(['log', ...options, `${base}..HEAD`, '--', fullPath]).toString();
    return new Set(names.split('\0').map((name) => `${this.root}/${name}`));
  }

  /** The path below the root of every file of `commit` or of the working tree that a search would reach. */
  allPaths(commit: string): string[] {
    const now = this.must(['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
    return [
      ...this.entries(commit, this.root).map(({ name }) => name),
      ...now.toString().split('\0'),
    ].filter((name) => name && !name.split('/').some(isPassedOver));
  }

  /** The absolute paths that differ between `commit` and the working tree, apart from ignored files. */
  changedSince(commit: string): string[] {
    return [
      this.must(['diff', '--name-only', '--no-renames', '-z', commit, '--']),
      this.must(['ls-files', '-z', '--others', '--exclude-standard']),
    ].flatMap((names) =>
      names
        .toString()
        .split('\0')
        .filter(Boolean)
        .map((name) => `${this.root}/${name}`),
    );
  }

  /** The absolute paths of the working tree's files below `folder` that match an extended regular expression. */
  filesMatching(pattern: string, folder: string): string[] {
    const { output, complaint } = this.run([
      'grep',
      '-lzaE',
      '--untracked',
      '-e',
      pattern,
      '--',
      folder,
    ]);
    // To find nothing is a failure too, but a silent one.
    if (!output && /^(fatal|error):/m.test(complaint))
      throw new UserError(`git could not search ${displayPath(folder)}.\n${complaint}`);
    const names = output?.toString().split('\0') ?? [];
    return names.filter(Boolean).map((name) => `${this.root}/${name}`);
  }

  /** The catalog folders of `commit`. */
  catalogsIn(commit: string): string[] {
    const roots = this.entries(commit, this.root).map(
      ({ name }) => /^(.*)\/tables\/[^/]+\/[^/]+\.json$/.exec(`${this.root}/${name}`)?.[1],
    );
    return [...new Set(roots)].filter((root) => root !== undefined);
  }

  /** The files of `commit` at or below an absolute path. */
  entries(commit: string, fullPath: string): TreeEntry[] {
    const lines = this.must(['ls-tree', '-r', '-z', commit, '--', fullPath])
      .toString()
      .split('\0')
      // A submodule is a commit, not a file.
      .filter((line) => line && !line.startsWith('160000'));
    return lines.map((line) => {
      const tab = line.indexOf('\t');
      const id = line.slice('100644 blob '.length, tab);
      return { name: line.slice(tab + 1), id, isLink: line.startsWith('120000') };
    });
  }

  private run(args: string[], input?: string): { output?: Buffer; complaint: string } {
    // With no protocol allowed, a partial clone fails instead of fetching what it lacks.
    const { status, stdout, stderr, error } = spawnSync('git', ['--literal-pathspecs', ...args], {
      cwd: this.folder,
      env: { ...process.env, GIT_ALLOW_PROTOCOL: 'none' },
      input,
      maxBuffer: Infinity,
    });
    if (error)
      throw new UserError(
        `Cannot run git: ${error.message}. Install it, or compare two folders instead.`,
      );
    return { output: status === 0 ? stdout : undefined, complaint: stderr.toString().trim() };
  }

  private line(args: string[]): string | undefined {
    return this.run(args).output?.toString().trim();
  }

  /** The output of a git command that only reads. */
  must(args: string[], input?: string): Buffer {
    const { output, complaint } = this.run(args, input);
    if (output) return output;
    throw new UserError(
      `git could not read the base. If this clone is partial, clone without a filter.\n${complaint}`,
    );
  }
}
