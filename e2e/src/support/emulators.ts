import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, pythonTool, runTool, startService } from '@headrace/base';
import { startStorageEmulator } from './storage-emulator';

const REQUIREMENTS = join(__dirname, 'requirements.txt');

export interface Emulators {
  storageEndpoint: string;
  bigqueryEndpoint: string;
  stop(): Promise<void>;
}

function installBigQuery(): Promise<string> {
  return pythonTool('bqemulator', REQUIREMENTS, async (folder) => {
    // Without this the emulator would try to download the extension.
    const script = "from duckdb_extensions import import_extension; import_extension('spatial')";
    await runTool([join(folder, 'bin/python'), '-c', script], { env: { HOME: folder } });
  });
}

/** Installs the Cloud Storage and BigQuery emulators if need be, and starts them on loopback. */
export async function startEmulators(): Promise<Emulators> {
  const bigquery = await installBigQuery();
  // BigQuery's emulator reads gs://bucket/name from the other's folder.
  const objects = mkdtempSync(join(tmpdir(), 'headrace-buckets-'));
  const storage = await startStorageEmulator(objects);
  const bigqueryPort = await freePort();
  const service = await startService(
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
  );
  return {
    storageEndpoint: storage.endpoint,
    bigqueryEndpoint: `http://127.0.0.1:${bigqueryPort}`,
    async stop() {
      await Promise.all([storage.stop(), service.stop()]);
      rmSync(objects, { recursive: true, force: true });
    },
  };
}
