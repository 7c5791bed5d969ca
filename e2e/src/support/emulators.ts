import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cachedTool, freePort, pythonTool, runTool, startService } from '@headrace/base';

const STORAGE_EMULATOR = 'github.com/fsouza/fake-gcs-server@v1.56.1';
const REQUIREMENTS = join(__dirname, 'requirements.txt');

export interface Emulators {
  storageEndpoint: string;
  bigqueryEndpoint: string;
  stop(): Promise<void>;
}

const installStorage = (): Promise<string> =>
  cachedTool(STORAGE_EMULATOR.split('/').at(-1)!, (folder) =>
    runTool(['go', 'install', STORAGE_EMULATOR], { env: { GOBIN: folder } }),
  );

function installBigQuery(): Promise<string> {
  return pythonTool('bqemulator', REQUIREMENTS, async (folder) => {
    // Without this the emulator would try to download the extension.
    const script = "from duckdb_extensions import import_extension; import_extension('spatial')";
    await runTool([join(folder, 'bin/python'), '-c', script], { env: { HOME: folder } });
  });
}

/** Installs the Cloud Storage and BigQuery emulators if need be, and starts them on loopback. */
export async function startEmulators(): Promise<Emulators> {
  const [storage, bigquery] = await Promise.all([installStorage(), installBigQuery()]);
  // BigQuery's emulator reads gs://bucket/name from the other's folder.
  const objects = mkdtempSync(join(tmpdir(), 'headrace-buckets-'));
  const [storageHost, bigqueryPort] = [`127.0.0.1:${await freePort()}`, await freePort()];
  const services = await Promise.all([
    startService(
      [
        ...[
          join(storage, 'fake-gcs-server'),
          '-scheme',
          'http',
          '-host',
          '127.0.0.1',
          '-port',
          storageHost.split(':')[1]!,
        ],
        ...[
          '-external-url',
          `http://${storageHost}`,
          '-public-host',
          storageHost,
          '-backend',
          'filesystem',
          '-filesystem-root',
          objects,
        ],
      ],
      /server started/,
    ),
    startService(
      [
        join(bigquery, 'bin/bqemulator'),
        'start',
        '--rest-port',
        `${bigqueryPort}`,
        '--grpc-port',
        '0',
      ],
      /rest\.listen|bqemulator\.ready|Uvicorn running/,
      {
        env: {
          HOME: bigquery,
          BQEMU_ENABLE_FORMAT_EXTENSIONS: 'false',
          BQEMU_GCS_LOCAL_ROOT: objects,
        },
      },
    ),
  ]);
  return {
    storageEndpoint: `http://${storageHost}`,
    bigqueryEndpoint: `http://127.0.0.1:${bigqueryPort}`,
    async stop() {
      await Promise.all(services.map((service) => service.stop()));
      rmSync(objects, { recursive: true, force: true });
    },
  };
}
