import { UserError } from '@headrace/base';

/** The clearest account of a failed job that its runner's messages give. */
export function remoteFailure(runner: string, messages: readonly string[]): UserError {
  const text = messages.join('\n\n\n');
  // A step's failure comes back as text, inside the runner's own stack trace.
  const own = text.match(/\bA step failed\..*/g)?.at(-1);
  if (own) return new UserError(`The job failed on ${runner}: ${own}`);
  // A template that an earlier release published gives the reason itself.
  const reason = /\bUserError: ([^]*?)(?=\n\tat |\n\n\n|\nCaused by|$)/.exec(text)?.[1];
  if (reason) return new UserError(reason.trim());
  // A Java trace ends with its root cause. Dataflow gives the cause first, then "Workflow failed".
  const firstLines = new Set(messages.map((message) => message.split('\n')[0]));
  const cause =
    [...text.matchAll(/^Caused by: (.*)/gm)].at(-1)?.[1] ?? [...firstLines].slice(0, 5).join('\n');
  return new UserError(`The job failed on ${runner}: ${cause || 'it gave no reason.'}`);
}
