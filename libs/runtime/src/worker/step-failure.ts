import { blameAuthor, explanationOf, messageOf, showValue } from '@headrace/base';

/** Explains an exception in an author's code. */
export function stepFailure(thrown: unknown, step: string, row?: unknown): unknown {
  const detail = row === undefined ? undefined : `Row: ${showValue(row)}`;
  return blameAuthor(thrown, `The step ${step}`, detail);
}

/**
 * The row on which a DoFn failed. A batch does not tell, so its rows are tried again one by one,
 * as a runner may retry any element.
 */
export async function culpritIn(
  element: unknown,
  failure: unknown,
  attempt: (element: unknown) => Promise<void>,
): Promise<unknown> {
  if (!Array.isArray(element) || explanationOf(failure) !== undefined) return element;
  if (element.length === 1) return element[0];
  for (const row of element as unknown[]) {
    const failsAlike = await attempt([row]).then(
      () => false,
      (error: unknown) => messageOf(error) === messageOf(failure),
    );
    if (failsAlike) return row;
  }
  return element;
}
