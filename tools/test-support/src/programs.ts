import { spawnSync } from 'node:child_process';

const VERSION_FLAGS: Record<string, string> = { java: '-version', go: 'version', ip: '-V' };

const known = new Map<string, boolean>();

function works(program: string): boolean {
  if (!known.has(program))
    known.set(program, spawnSync(program, [VERSION_FLAGS[program] ?? '--version']).status === 0);
  return known.get(program)!;
}

/**
 * Whether programs that a test needs are missing, for `skipIf`. It says so in one line. Under
 * CI=true it fails instead, so that a green run means that everything ran.
 */
export function lacks(...programs: string[]): boolean {
  const missing = programs.filter((program) => !works(program));
  if (missing.length === 0) return false;
  const names = missing.join(' and ');
  if (process.env['CI'] === 'true')
    throw new Error(`These tests need ${names}. Install that on this CI machine.`);
  process.stderr.write(`Skipping the tests that need ${names}: not installed.\n`);
  return true;
}
