import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { workspaceRoot } from './files';

interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

interface Options {
  cwd: string;
  env?: Record<string, string>;
  /** A command that is given `node main.cjs ...` as its last arguments. */
  through?: string[];
}

/** Starts the built command. */
export function startHeadrace(
  args: string[],
  { cwd, env, through = [] }: Options,
): { child: ChildProcess; outcome: Promise<Outcome> } {
  const main = join(workspaceRoot, 'dist/apps/cli/main.cjs');
  const [program, ...rest] = [...through, process.execPath, main, ...args];
  const child = spawn(program!, rest, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
  const outcome = new Promise<Outcome>((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
  });
  return { child, outcome };
}

/** Runs the built command to its end. */
export function headrace(args: string[], options: Options): Promise<Outcome> {
  return startHeadrace(args, options).outcome;
}

export async function queryRows(cwd: string, sql: string, ...flags: string[]): Promise<unknown> {
  const { status, stdout, stderr } = await headrace(['query', sql, '--format=json', ...flags], {
    cwd,
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
