import { join } from 'node:path';
import { cachedTool, freePort, runTool, startService } from '@headrace/base';

const MODULE = 'github.com/fsouza/fake-gcs-server@v1.56.1';

/**
 * Installs the Cloud Storage emulator if need be, and starts it on loopback.
 * @param objects The folder in which gs://bucket/name lies as bucket/name.
 */
export async function startStorageEmulator(
  objects: string,
): Promise<{ endpoint: string; stop: () => Promise<void> }> {
  const folder = await cachedTool(MODULE.split('/').at(-1)!, (target) =>
    runTool(['go', 'install', MODULE], { env: { GOBIN: target } }),
  );
  const port = `${await freePort()}`;
  const host = `127.0.0.1:${port}`;
  const service = await startService(
    [
      join(folder, 'fake-gcs-server'),
      ...['-scheme', 'http', '-host', '127.0.0.1', '-port', port],
      ...['-external-url', `http://${host}`, '-public-host', host],
      ...['-backend', 'filesystem', '-filesystem-root', objects],
    ],
    /server started/,
  );
  return { endpoint: `http://${host}`, stop: () => service.stop() };
}
