import type { gaxios } from 'google-auth-library';
import { isObject, shorten } from '@headrace/base';
import { type Request, send } from './send';

/** Has no status, because it is no refusal: the service may have acted on the request. */
export class BadAnswerError extends Error {}

export interface JsonRequest extends Request {
  /** Fields such as `status.state`, of which a real answer has at least one. Left out: any object. */
  expects?: readonly string[];
}

const has = (data: unknown, field: string): boolean =>
  (field.split('.').reduce((at, key) => (isObject(at) ? at[key] : undefined), data) ?? null) !==
  null;

function describe(data: unknown): string {
  if (data === '') return 'empty';
  if (typeof data === 'string' && /^\s*</.test(data)) return 'a web page';
  return shorten(JSON.stringify(data), 60);
}

/** As `send`, but a 200 from something else on the way, such as a proxy's login page, fails. */
export async function sendJson<T>(
  { expects, ...request }: JsonRequest,
  signal: AbortSignal,
): Promise<gaxios.GaxiosResponse<T>> {
  const response = await send<T>({ ...request, responseType: 'json' }, signal);
  const { data } = response;
  if (isObject(data) && (expects?.some((field) => has(data, field)) ?? true)) return response;
  throw new BadAnswerError(
    `the answer from ${new URL(request.url).host} is ${describe(data)}, not the JSON expected. Check the endpoint, and any proxy on the way.`,
  );
}
