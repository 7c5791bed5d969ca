import { existsSync, realpathSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import { messageOf, UserError } from '@headrace/base';
import { displayPath } from '@headrace/catalog';
import { DATABASE, literal } from './sql';

export interface Session {
  connection: DuckDBConnection;
  close(): void;
}

// DuckDB's file lock keeps other processes out, but not a second opener in this one, which would
// corrupt the file. The queue is global because each pipeline's bundle has its own copy of this module.
const QUEUES = Symbol.for('headrace.duckdb.queues');
const queues = ((globalThis as { [QUEUES]?: Map<string, Promise<void>> })[QUEUES] ??= new Map());

async function takeTurn(file: string): Promise<() => void> {
  const key = existsSync(file) ? realpathSync(file) : file;
  const previous = queues.get(key);
  let release!: () => void;
  queues.set(key, new Promise<void>((resolve) => (release = resolve)));
  await previous;
  return release;
}

type Access = 'READ_ONLY' | 'READ_WRITE';

async function open(file: string, access: Access): Promise<Session> {
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`The warehouse ${displayPath(file)} is a folder. Give --warehouse a file.`);
  }
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    temp_directory: `${file}.tmp`,
  });
  const connection = await instance.connect();
  const release = await takeTurn(file);
  const close = (): void => {
    connection.closeSync();
    instance.closeSync();
    release();
  };
  try {
    await connection.run(
      `ATTACH ${literal(file)} AS ${DATABASE} (TYPE duckdb, ${access}); USE ${DATABASE}`,
    );
    return { connection, close };
  } catch (error) {
    close();
    throw explainDuckDbError(error, file);
  }
}

const LOCKED = /Could not set lock|being used by another process|already open in/;

/** Long enough for another run's checks, or the commit of a day's rows. */
const USUAL_WAIT_SECONDS = 5;

/** Opens the warehouse file, creating it if need be, once no other program has it. The caller closes it. */
export async function connect(
  file: string,
  access: Access,
  waitSeconds = USUAL_WAIT_SECONDS,
): Promise<Session> {
  for (const deadline = Date.now() + waitSeconds * 1000; ; await setTimeout(Math.random() * 200)) {
    try {
      return await open(file, access);
    } catch (error) {
      const isInUse = error instanceof UserError && LOCKED.test(messageOf(error.cause));
      if (!isInUse || Date.now() >= deadline) throw error;
    }
  }
}

export const noWarehouse = (file: string): UserError =>
  new UserError(
    `There is no warehouse at ${displayPath(file)}. Run a pipeline first, or check --warehouse.`,
  );

const FAULTS: [RegExp, string][] = [
  [
    LOCKED,
    'is in use by another program. Close that program, or choose another file with --warehouse',
  ],
  [
    /No space left|not enough space|quota exceeded|File too large/i,
    'cannot grow: the disk is full. No table changed. Free some space and run again',
  ],
  [/not a valid DuckDB database/, 'is not a DuckDB database. Choose another file with --warehouse'],
  [/Permission denied|Read-only file system/, 'cannot be opened: permission is denied'],
];

export function explainDuckDbError(error: unknown, file: string): unknown {
  const message = messageOf(error);
  const fault = FAULTS.find(([pattern]) => pattern.test(message))?.[1];
  if (!fault) return error;
  const holder = /\(PID (\d+)\)/.exec(message)?.[1];
  const detail = holder ? ` (It is held by process ${holder}.)` : '';
  return new UserError(`The warehouse ${displayPath(file)} ${fault}.${detail}`, { cause: error });
}
