import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  cachedTool,
  freePort,
  runTool,
  type Service,
  startService,
  UserError,
} from '@headrace/base';
import type { RunControls } from '../runner';
import { loopbackJobServer } from './loopback-only';

const BEAM_VERSION = '2.77.0';
const FLINK_VERSION = '1.20';

const dependency = (group: string, artifact: string, version: string): string =>
  `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>headrace</groupId><artifactId>flink-job-server</artifactId><version>1</version>
  <dependencies>
    ${dependency('org.apache.beam', `beam-runners-flink-${FLINK_VERSION}`, BEAM_VERSION)}
    ${dependency('org.slf4j', 'slf4j-simple', '2.0.17')}
  </dependencies>
</project>`;

function resolveJars({ signal, onStatus }: RunControls): Promise<string> {
  return cachedTool(`flink-${FLINK_VERSION}-beam-${BEAM_VERSION}`, (folder) => {
    onStatus?.('Fetching Flink with Maven: 170 MB, once.');
    const pom = join(folder, 'pom.xml');
    writeFileSync(pom, POM);
    return runTool(
      [
        'mvn',
        '--batch-mode',
        '--quiet',
        '--file',
        pom,
        'dependency:copy-dependencies',
        '-DoutputDirectory=lib',
      ],
      { signal },
    );
  });
}

/** Starts Beam's job server, which runs each job on an embedded cluster unless `master` names one. */
export async function startJobServer(
  master: string | undefined,
  controls: RunControls = {},
): Promise<Service & { endpoint: string }> {
  const { signal, onStatus } = controls;
  await runTool(['java', '--describe-module', 'jdk.compiler'], { signal }).catch(
    (error: unknown) => {
      throw signal?.aborted
        ? error
        : new UserError(
            '--runner flink needs a JDK for Java 11 or 17, and Maven. Install them, or use --runner local.',
          );
    },
  );
  const jars = await resolveJars(controls);
  onStatus?.('Starting Flink.');
  const [port, artifactPort] = [await freePort(), await freePort()];
  const scratch = mkdtempSync(join(tmpdir(), 'headrace-flink-'));
  const clear = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  const command = [
    ...['java', `-Djava.io.tmpdir=${scratch}`, '-cp', join(jars, 'lib/*')],
    ...loopbackJobServer(scratch, master),
    ...['--job-port', `${port}`, '--artifact-port', `${artifactPort}`, '--expansion-port', '0'],
    ...['--artifacts-dir', scratch],
  ];
  try {
    const service = await startService(command, /Job server now running/, { signal });
    return { ...service, endpoint: `127.0.0.1:${port}`, stop: () => service.stop().then(clear) };
  } catch (error) {
    clear();
    throw error;
  }
}
