// The few WASI calls that the analyser makes. Node's own WASI is experimental and says so on every
// run. With these, the module can read the zone files and nothing else, and prints nothing.
import { randomFillSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const [OK, BAD_FILE, NO_SUCH_FILE, UNSUPPORTED] = [0, 8, 44, 52];
const [DIRECTORY, REGULAR_FILE] = [3, 4];
const ZONES = { descriptor: 3, path: '/usr/share/zoneinfo' };

function readZone(folder: string, name: string): Buffer | undefined {
  try {
    return /^[\w/+-]+$/.test(name) ? readFileSync(join(folder, name)) : undefined;
  } catch {
    return undefined;
  }
}

/** Arguments and layouts are those of `wasi_snapshot_preview1`. */
export function systemCalls(zones: string, memory: () => Buffer): Record<string, unknown> {
  const open = new Map<number, { bytes: Buffer; at: number }>();
  let lastDescriptor = ZONES.descriptor;
  const put32 = (at: number, value: number): number => (memory().writeUInt32LE(value, at), OK);
  const put64 = (at: number, value: bigint): number => (memory().writeBigInt64LE(value, at), OK);
  const buffers = (list: number, length: number): Buffer[] =>
    Array.from({ length }, (_, index) => {
      const start = memory().readUInt32LE(list + index * 8);
      return memory().subarray(start, start + memory().readUInt32LE(list + index * 8 + 4));
    });
  return {
    environ_get: () => OK,
    environ_sizes_get: (count: number, size: number) => put32(count, 0) + put32(size, 0),
    clock_time_get: (_clock: number, _precision: bigint, time: number) =>
      put64(time, BigInt(Date.now()) * 1_000_000n),
    random_get: (at: number, size: number) => (randomFillSync(memory(), at, size), OK),
    fd_prestat_get: (file: number, at: number) =>
      file === ZONES.descriptor ? put32(at, 0) + put32(at + 4, ZONES.path.length) : BAD_FILE,
    fd_prestat_dir_name: (_file: number, at: number) => (memory().write(ZONES.path, at), OK),
    fd_fdstat_get: (file: number, at: number) =>
      put64(at, BigInt(file === ZONES.descriptor ? DIRECTORY : REGULAR_FILE)) +
      put64(at + 8, -1n) +
      put64(at + 16, -1n),
    path_open: (_folder: number, _flags: number, at: number, size: number, ...rest: number[]) => {
      const bytes = readZone(zones, memory().toString('utf8', at, at + size));
      if (!bytes) return NO_SUCH_FILE;
      open.set(++lastDescriptor, { bytes, at: 0 });
      return put32(rest.at(-1)!, lastDescriptor);
    },
    fd_read: (descriptor: number, list: number, length: number, read: number) => {
      const file = open.get(descriptor);
      if (!file) return BAD_FILE;
      const start = file.at;
      for (const buffer of buffers(list, length))
        file.at += file.bytes.subarray(file.at).copy(buffer);
      return put32(read, file.at - start);
    },
    fd_seek: (descriptor: number, offset: bigint, whence: number, position: number) => {
      const file = open.get(descriptor);
      if (!file) return BAD_FILE;
      file.at = [0, file.at, file.bytes.length][whence]! + Number(offset);
      return put64(position, BigInt(file.at));
    },
    fd_write: (_file: number, list: number, length: number, written: number) =>
      put32(written, Buffer.concat(buffers(list, length)).length),
    fd_close: (descriptor: number) => (open.delete(descriptor) ? OK : BAD_FILE),
    fd_fdstat_set_flags: () => OK,
    fd_pread: () => UNSUPPORTED,
    path_filestat_get: () => NO_SUCH_FILE,
    poll_oneoff: () => UNSUPPORTED,
    sched_yield: () => OK,
    proc_exit: (code: number) => {
      throw new Error(`exit code ${code}`);
    },
  };
}
