import { isUserError, messageOf, UserError } from '@headrace/base';

/** How to reach Google Cloud, as plain data that can be sent to a worker. */
export interface Cloud {
  project?: string;
  storageEndpoint?: string;
  bigqueryEndpoint?: string;
  dataflowEndpoint?: string;
  /** The project that pays for requests to requester-pays buckets. */
  billingProject?: string;
  /** How long a call may be silent. Left out: a minute. The waits between tries scale with it. */
  deadlineMs?: number;
}

/** Real credentials are never looked for, or sent, where the endpoint is plain HTTP. */
export const isEmulator = (endpoint: string | undefined): boolean =>
  endpoint?.startsWith('http://') ?? false;

export function statusOf(error: unknown): number | undefined {
  const { code, status } = error as { code?: unknown; status?: unknown };
  return [status, code].find((value) => typeof value === 'number');
}

/** Whether a service clearly refused a request. After any other failure it may have acted on it. */
export function wasRefused(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  return status >= 400 && status < 500 && status !== 409;
}

/** Puts a failed call into the user's terms. `action` completes "Cannot ...". */
export function explainCloudError(error: unknown, action: string): UserError {
  if (isUserError(error)) return error;
  const message = messageOf(error).trim();
  const hint =
    /default credentials|invalid_grant/i.test(message) || statusOf(error) === 401
      ? '\nSign in with `gcloud auth application-default login`.'
      : '';
  return new UserError(`Cannot ${action}: ${message}${hint}`, { cause: error });
}
