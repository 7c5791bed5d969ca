import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { explainFileError } from '@headrace/base';

async function isRunning(processId: number): Promise<boolean> {
  try {
    process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
  // A killed process that nobody has waited for still answers, as is common in containers.
  const status = await readFile(`/proc/${processId}/status`, 'utf8').catch(() => '');
  return !/^State:\s+Z/m.test(status);
}

/**
 * Makes a folder for one run beside the warehouse. Each is named after the process that owns it,
 * so that what a killed run left can be told from the shards of a run still going.
 */
export async function createStagingFolder(warehouseFile: string, runId: string): Promise<string> {
  const parent = `${warehouseFile}.staging`;
  const host = hostname().replace(/[^\w.-]/g, '');
  const folder = join(parent, `${runId}@${host}@${process.pid}`);
  try {
    await mkdir(folder, { recursive: true });
    for (const name of await readdir(parent)) {
      const [, ownerHost, owner] = name.split('@');
      if (ownerHost !== host || (await isRunning(Number(owner)))) continue;
      await rm(join(parent, name), { recursive: true, force: true });
    }
  } catch (error) {
    throw explainFileError(error, 'write', parent);
  }
  return folder;
}
