import { spawnSync } from 'node:child_process';
import { decodeText, quote, UserError } from '@headrace/base';
import { displayPath, isPassedOver, slashed } from '../files/disk';
import type { ListedFile } from '../files/file-kinds';
import { MAX_FILE_MB } from '../files/json-file';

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

  /** The last commit that `ref` and HEAD share. */
  mergeBase(ref: string): string {
    const isShallow = this.line(['rev-parse', '--is-shallow-repository']) === 'true';
    const deepen =
      'This clone is shallow: run `git fetch --unshallow`, or set `fetch-depth: 0` on actions/checkout.';
    const commit = this.line([
      'rev-parse',
      '--verify',
      '--quiet',
      '--end-of-options',
      `${ref}^{commit}`,
    ]);
    if (!commit) {
      const branch = ref.replace(/^origin\//, '');
      const fetch = `Check the name, or run \`git fetch origin ${branch}:refs/remotes/origin/${branch}\` and use --base origin/${branch}.`;
      throw new UserError(
        `The base ${quote(ref)} is not in this clone. ${fetch}${isShallow ? ` ${deepen}` : ''}`,
      );
    }
    const base = this.line(['merge-base', commit, 'HEAD']);
    if (base) return base;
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

  /** The JSON files at or below an absolute path, as they were in `commit`. */
  listFiles(commit: string, fullPath: string): ListedFile[] {
    const listing = this.must(['ls-tree', '-r', '-z', '--name-only', commit, '--', fullPath]);
    const files = listing
      .toString()
      .split('\0')
      .filter(Boolean)
      .flatMap((name) => {
        const path = `${this.root}/${name}`;
        if (path === fullPath) return { name, fullPath, foundAs: undefined };
        const foundAs = path.slice(fullPath.length + 1);
        const isWanted =
          /\.json$/i.test(name) && !/[\r\n]/.test(name) && !foundAs.split('/').some(isPassedOver);
        return isWanted ? { name, fullPath: path, foundAs } : [];
      });

    const output = this.must(
      ['cat-file', '--batch', '--follow-symlinks'],
      files.map(({ name }) => `${commit}:${name}\n`).join(''),
    );
    let offset = 0;
    return files.map(({ fullPath, foundAs }) => {
      const path = displayPath(fullPath);
      const start = output.indexOf('\n', offset) + 1;
      const size = Number(output.toString('utf8', offset, start).split(' ').at(-1));
      if (Number.isNaN(size))
        throw new UserError(
          `The base version of ${path} is not in this clone. Run \`git fetch --refetch\`, or clone without a filter.`,
        );
      offset = start + size + 1;
      const read = (): string => {
        if (size > MAX_FILE_MB * 1e6)
          throw new UserError(`${path} is larger than the limit of ${MAX_FILE_MB} MB.`);
        return decodeText(output.subarray(start, start + size), path);
      };
      return { path, fullPath, foundAs, read };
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

  private must(args: string[], input?: string): Buffer {
    const { output, complaint } = this.run(args, input);
    if (output) return output;
    throw new UserError(
      `git could not read the base. If this clone is partial, clone without a filter.\n${complaint}`,
    );
  }
}
