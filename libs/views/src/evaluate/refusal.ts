import { UserError } from '@headrace/base';
import { Breakdown, Refusal } from '../analyser/machine';

export const cannotRun = (view: string, reason: string): UserError =>
  new UserError(
    `The view ${view} cannot run locally. ${reason}\nRead it on BigQuery, with --warehouse bigquery.`,
  );

/** Tells what the evaluator lacks from what would fail in BigQuery too. */
export function explainEvaluation(view: string, error: unknown): unknown {
  if (error instanceof Breakdown) {
    return cannotRun(
      view,
      `The evaluator broke down (${error.message}). It does when it runs out of memory or stack.`,
    );
  }
  if (!(error instanceof Refusal)) return error;
  // Its places are those of a query that the user has not written.
  const message = error.message.replace(/ \[at \d+:\d+\]/, '').replace(/\.?$/, '.');
  const lacking = /^Unsupported (?:built-in|\w+) function: \$?(.*)\.$/.exec(message)?.[1];
  if (lacking) return cannotRun(view, `The evaluator lacks ${lacking.toUpperCase()}.`);
  if (message.startsWith('Failed to get a normalizer'))
    return cannotRun(
      view,
      'The evaluator lacks NORMALIZE and NORMALIZE_AND_CASEFOLD in this mode.',
    );
  if (
    /out of memory|memory limit|exceed(s|ed)? .*(bytes|size|length|width)|arrays with more than|are limited to|too long.*; limit/i.test(
      message,
    )
  )
    return cannotRun(view, `It needs more than the evaluator allows: ${message}`);
  if (/unsupported|not supported|not implemented|unhandled|RET_CHECK/i.test(message))
    return cannotRun(view, `The evaluator says: ${message}`);
  return new UserError(`The view ${view} failed: ${message}`);
}
