import { execFileSync } from 'node:child_process';

interface Process {
  pid: number;
  parent: number;
  isAlive: boolean;
  args: string;
}

const linesOf = (program: string, ...args: string[]): string[] =>
  execFileSync(program, args, { encoding: 'utf8' }).trim().split('\n');

function allProcesses(): Process[] {
  return linesOf('ps', '-A', '-ww', '-o', 'pid=,ppid=,stat=,args=').map((line) => {
    const [, pid, parent, state, args] = /(\d+)\s+(\d+)\s+(\S+)\s+(.*)/.exec(line)!;
    return { pid: Number(pid), parent: Number(parent), isAlive: state![0] !== 'Z', args: args! };
  });
}

/** The processes that descend from `root`, which a test has started. */
export function descendants(root: number, all = allProcesses()): Process[] {
  return all
    .filter(({ parent }) => parent === root)
    .flatMap((child) => [child, ...descendants(child.pid, all)]);
}

export function stillAlive(processes: Process[]): Process[] {
  return allProcesses().filter(
    ({ pid, isAlive }) => isAlive && processes.some((p) => p.pid === pid),
  );
}

/** The address, without its port, of each TCP socket on which these processes listen. */
export function listeningAddresses(processes: Process[]): string[] {
  return linesOf('ss', '--listening', '--tcp', '--numeric', '--processes', '--no-header')
    .filter((line) => processes.some(({ pid }) => line.includes(`pid=${pid},`)))
    .map((line) => line.split(/\s+/)[3]!.replace(/:\d+$/, ''));
}
