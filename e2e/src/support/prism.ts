import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { cachedTool, runTool, startService } from '@headrace/base';
import { scratch } from '@headrace/test-support';

const PRISM = 'github.com/apache/beam/sdks/v2/go/cmd/prism@v2.77.0';
/** The network is Prism's own, so no port can be taken. */
const PORT = 8073;

const START = `ip link set lo up && echo $$ > "$2/pid" &&
  "$1" -job_port ${PORT} -serve_http=false -log_kind json -log_level debug 2>&1 | tee "$2/log"`;

export interface Prism {
  flags: string[];
  /** Runs a command in Prism's network. */
  through: string[];
  interfaces(): string[];
  /** Prism's own log, with that of its workers. */
  log(): string;
}

/**
 * Starts Beam's Prism runner for the current test. It listens on every interface, so it gets a network
 * of its own that has only loopback.
 */
export async function startPrism(): Promise<Prism> {
  const tool = await cachedTool(PRISM.split('/').at(-1)!, (GOBIN) =>
    runTool(['go', 'install', PRISM], { env: { GOBIN } }),
  );
  const folder = scratch({});
  const user = process.getuid?.() === 0 ? [] : ['--user'];
  const unshare = ['unshare', '--net', ...user.map(() => '--map-root-user')];
  const service = await startService(
    [...unshare, 'sh', '-c', START, 'sh', join(tool, 'prism'), folder],
    /Serving JobManagement/,
  );
  onTestFinished(() => service.stop());

  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const enter = ['--target', read('pid').trim(), '--net', ...user, '--preserve-credentials'];
  return {
    flags: ['--runner', 'portable', '--job-endpoint', `127.0.0.1:${PORT}`],
    through: ['nsenter', ...enter],
    interfaces: () =>
      execFileSync('nsenter', [...enter, 'ip', '-o', 'link', 'show', 'up'], { encoding: 'utf8' })
        .trim()
        .split('\n')
        .map((line) => line.split(': ')[1]!),
    log: () => read('log'),
  };
}
