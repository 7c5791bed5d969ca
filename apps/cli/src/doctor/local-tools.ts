import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { messageOf } from '@headrace/base';
import { absent, type Check, failed, passed, type Section, warning } from './check';

const OLDEST_NODE = '20.19';
const TIMEOUT_MS = 20_000;

/** Asked for its version, a tool may look for a newer one, or for a metadata server. */
const STAY_OFFLINE = {
  CHECKPOINT_DISABLE: '1',
  GOTOOLCHAIN: 'local',
  CLOUDSDK_COMPONENT_MANAGER_DISABLE_UPDATE_CHECK: 'true',
  CLOUDSDK_CORE_CHECK_GCE_METADATA: 'false',
  CLOUDSDK_CORE_DISABLE_USAGE_REPORTING: 'true',
};

interface Tool {
  name: string;
  /** Prints its version. */
  command: [string, ...string[]];
  purpose: string;
  source: string;
  oldest?: string;
}

const TOOLS: Tool[] = [
  {
    name: 'git',
    command: ['git', '--version'],
    purpose: '`schema diff --base` and publishing templates',
    source: 'https://git-scm.com/downloads',
  },
  {
    name: 'Terraform',
    command: ['terraform', 'version'],
    purpose: 'deploying the stack',
    source: 'https://developer.hashicorp.com/terraform/install',
    oldest: '1.7',
  },
  {
    name: 'Java',
    command: ['java', '-version'],
    purpose: '`--runner flink`',
    source: 'https://adoptium.net',
  },
  {
    name: 'Maven',
    command: ['mvn', '--version'],
    purpose: '`--runner flink`',
    source: 'https://maven.apache.org/install.html',
  },
  {
    name: 'Go',
    command: ['go', 'version'],
    purpose: 'the tests’ emulators and checkers',
    source: 'https://go.dev/dl',
  },
  {
    name: 'Python',
    command: ['python3', '--version'],
    purpose: 'the tests’ emulators and checkers',
    source: 'https://www.python.org/downloads',
  },
  {
    name: 'Docker',
    command: ['docker', '--version'],
    purpose: 'building a pipeline’s image',
    source: 'https://docs.docker.com/get-docker',
  },
  {
    name: 'gcloud',
    command: ['gcloud', '--version'],
    purpose: 'signing in to Google Cloud',
    source: 'https://cloud.google.com/sdk/docs/install',
  },
];

const isOlder = (version: string, oldest: string): boolean =>
  version.localeCompare(oldest, 'en', { numeric: true }) < 0;

function checkNode(): Check {
  const { node } = process.versions;
  return isOlder(node, OLDEST_NODE)
    ? failed(`Node ${node}`, `Headrace needs ${OLDEST_NODE} or later.`, {
        command: 'nvm install 22',
      })
    : passed(`Node ${node}`, 'For everything.');
}

async function checkDuckDb(): Promise<Check> {
  try {
    const { DuckDBInstance, version } = await import('@duckdb/node-api');
    (await DuckDBInstance.create(':memory:')).closeSync();
    return passed(`DuckDB ${version().replace(/^v/, '')}`, 'For the local warehouse.');
  } catch (error) {
    return failed(
      'DuckDB',
      `The local warehouse needs it, and it does not load: ${messageOf(error).split('\n')[0]}`,
      { command: 'npm ci --include=optional' },
    );
  }
}

async function checkTool({
  name,
  command: [program, ...args],
  purpose,
  source,
  oldest,
}: Tool): Promise<Check> {
  const install = { advice: `Get it from ${source}` };
  try {
    const { stdout, stderr } = await promisify(execFile)(program, args, {
      timeout: TIMEOUT_MS,
      killSignal: 'SIGKILL',
      env: { ...process.env, ...STAY_OFFLINE },
    });
    const version = /\d+(\.\d+)+|(?<=version ")\d+/.exec(stdout + stderr)?.[0];
    const subject = version ? `${name} ${version}` : name;
    return version && oldest && isOlder(version, oldest)
      ? warning(subject, `Too old for ${purpose}, which needs ${oldest} or later.`, install)
      : passed(subject, `For ${purpose}.`);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT'
      ? absent(name, `Not installed. Only for ${purpose}.`, install)
      : warning(name, `\`${program} ${args.join(' ')}\` fails. It is for ${purpose}.`, install);
  }
}

export async function checkLocalTools(): Promise<Section[]> {
  const [duckDb, ...tools] = await Promise.all([checkDuckDb(), ...TOOLS.map(checkTool)]);
  return [
    { title: 'Required', checks: [checkNode(), duckDb] },
    { title: 'Optional', checks: tools },
  ];
}
