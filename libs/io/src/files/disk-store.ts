import { fstatSync, type Stats } from 'node:fs';
import { type FileHandle, open, readdir, readFile, rm, stat } from 'node:fs/promises';
import { extname, isAbsolute, resolve } from 'node:path';
import { explainFileError, UserError } from '@headrace/base';
import type { FileStore, StoredFile } from './file-store';

const CHUNK_BYTES = 1 << 20;

const versionOf = ({ size, mtimeMs }: Stats): string => `${size}@${mtimeMs}`;

/** The commonest among the names in a folder. Empty if none has one. */
async function usualExtension(folder: string): Promise<string> {
  const uses = new Map([['', 0]]);
  for (const name of await readdir(folder).catch(() => [])) {
    const extension = extname(name);
    if (/^\.\w+$/.test(extension)) uses.set(extension, (uses.get(extension) ?? 0) + 1);
  }
  return [...uses].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}

async function describe(name: string, folder: string): Promise<StoredFile> {
  const path = resolve(folder, name);
  const stats = await stat(path).catch((error: unknown) => {
    throw explainFileError(error, 'read', name);
  });
  if (stats.isDirectory()) {
    const glob = `${name.replace(/[\\/]$/, '')}/*${await usualExtension(path)}`;
    throw new UserError(`${name} is a folder. Name a file, or a glob in quotes such as '${glob}'.`);
  }
  if (!stats.isFile()) {
    throw new UserError(
      `${name} is a pipe or a device. Input is read more than once, so save it to a file.`,
    );
  }
  return { path, name, size: stats.size, version: versionOf(stats) };
}

export const diskStore: FileStore = {
  async match(pattern, folder) {
    // A file whose name only looks like a glob, such as "export [1].csv", is taken as it is.
    const exists = await stat(resolve(folder, pattern)).then(Boolean, () => false);
    if (exists || !/[*?[{]/.test(pattern)) return [await describe(pattern, folder)];

    const { glob } = await import('tinyglobby');
    const portable = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
    const names = await glob(portable.replace(/(?<!\\)[()]/g, '\\$&'), {
      cwd: folder,
      absolute: isAbsolute(pattern),
      expandDirectories: false,
    });
    if (names.length === 0) {
      throw new UserError(`No file matches ${pattern}. Check the folder and the letter case.`);
    }
    return Promise.all(names.sort().map((name) => describe(name, folder)));
  },

  async *read(file, start = 0, end = file.size, room) {
    let handle: FileHandle | undefined;
    try {
      handle = await open(file.path);
      for (let position = start; position < end;) {
        const chunk = room ?? Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position));
        const length = Math.min(chunk.length, end - position);
        const { bytesRead } = await handle.read(chunk, 0, length, position);
        if (bytesRead === 0 || versionOf(fstatSync(handle.fd)) !== file.version) {
          throw new UserError(
            `${file.name} changed while it was being read. Run again once it is complete.`,
          );
        }
        position += bytesRead;
        yield chunk.subarray(0, bytesRead);
      }
    } catch (error) {
      throw explainFileError(error, 'read', file.name);
    } finally {
      await handle?.close();
    }
  },

  readIfPresent: (path) =>
    readFile(path).catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT') return undefined;
      throw explainFileError(error, 'read', path);
    }),

  async write(path, chunks) {
    let handle: FileHandle | undefined;
    try {
      handle = await open(path, 'w');
      // One call for all chunks. If it stops short, writing the rest brings out the reason.
      const { bytesWritten } = await handle.writev(chunks as Uint8Array[]);
      const total = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
      if (bytesWritten < total)
        await handle.writeFile(Buffer.concat(chunks).subarray(bytesWritten));
      await handle.close();
    } catch (error) {
      await handle?.close();
      throw explainFileError(error, 'write', path);
    }
  },

  removeFolder: (path) => rm(path, { recursive: true, force: true, maxRetries: 3 }),
};
