import { explanationOf, isUserError, messageOf } from './errors';
import { printable } from './words';

const INTERRUPTED = 130;

/** Prints an error as the user should see it, and returns the exit code. */
function reportFailure(error: unknown): number {
  if (error instanceof Error && error.name === 'AbortError') {
    console.error(error.message);
    return INTERRUPTED;
  }
  const isBadFlag = String((error as NodeJS.ErrnoException | undefined)?.code).startsWith(
    'ERR_PARSE_ARGS',
  );
  const explanation = isBadFlag ? messageOf(error) : explanationOf(error);
  if (explanation === undefined) {
    console.error('Headrace failed unexpectedly. Please report this:\n', error);
    return 1;
  }
  console.error(`error: ${explanation.split('\n').map(printable).join('\n')}`);
  return isUserError(error) ? error.exitCode : isBadFlag ? 2 : 1;
}

/** Runs a program's top level. A user's mistake prints its message alone, and sets the exit code. */
export function runMain(main: () => unknown): void {
  // Node exits with 0 when it runs out of things to wait for, even in the middle of `main`.
  const abandoned = (): void => {
    process.exitCode = reportFailure(new Error('The program stopped before its work was done.'));
  };
  process.once('beforeExit', abandoned);
  void Promise.resolve()
    .then(main)
    .catch((error: unknown) => (process.exitCode = reportFailure(error)))
    .finally(() => process.off('beforeExit', abandoned));
}
