import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../errors';
import { listOf } from '../words';
import { isFresh } from './freshness';
import { passes } from './stamps';

const BUILD_SCRIPT = 'tools/build/src/build.ts';
/** A build is stale at once if a file was saved while it ran. */
const MAX_BUILDS = 3;

/** The bundled apps of a workspace, or of an installed package, which has no sources to build. */
export class Bundles {
  readonly hasSources: boolean;

  constructor(readonly root: string) {
    this.hasSources = existsSync(join(root, BUILD_SCRIPT));
  }

  pathOf(app: string): string {
    return join(this.root, 'dist/apps', app, 'main.cjs');
  }

  /** In a workspace the sources decide: a new app counts, and a deleted one's bundle does not. */
  apps(): string[] {
    const [folder, file] = this.hasSources ? ['apps', 'src/main.ts'] : ['dist/apps', 'main.cjs'];
    return readdirSync(join(this.root, folder)).filter((app) =>
      existsSync(join(this.root, folder, app, file)),
    );
  }

  isStale(app: string): boolean {
    return this.hasSources && !isFresh(this.root, app);
  }

  /** Runs a check of `paths`, unless it has passed and none of them was touched since. */
  passes(name: string, paths: readonly string[], check: () => boolean): boolean {
    return passes(this.root, name, paths, check);
  }

  /** Builds those of `apps` that are stale or not built, and throws unless all are then fresh. */
  refresh(apps: readonly string[], onStatus?: (line: string) => void): void {
    for (let builds = 0; ; builds++) {
      const stale = apps.filter((app) => this.isStale(app));
      if (stale.length === 0) return;
      if (builds === MAX_BUILDS) {
        throw new UserError(
          `The sources of ${listOf(stale)} changed during each of ${MAX_BUILDS} builds. Run again once nothing writes to them.`,
        );
      }
      if (builds === 0) onStatus?.(`Rebuilding ${listOf(stale)}.`);
      this.build(stale);
    }
  }

  /** In a new process, because the build's own settings may be what has changed. */
  private build(apps: string[]): void {
    const failure = `Cannot build ${listOf(apps)}`;
    const { status, signal, stderr, error } = spawnSync(
      process.execPath,
      ['--require', 'tsx/cjs', BUILD_SCRIPT, ...apps.map((app) => `apps/${app}`)],
      { cwd: this.root, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] },
    );
    if (error) throw error;
    if (status === 0) return;
    if (/Cannot find module '(tsx\/cjs|esbuild)'/.test(stderr)) {
      throw new UserError(
        `${failure}: the build tools are not installed. Run \`npm ci --include=dev\` in ${this.root}.`,
      );
    }
    // A fault in a library is reported once for each app.
    const faults = [...new Set(stderr.split(/^(?=\S \[ERROR\])/m))].join('').trim();
    const reason = faults || `The build ended with ${signal ?? status}.`;
    throw new UserError(`${failure}:\n${reason}`);
  }
}
