// Requests are signed and sent by Google's auth library. The clients of BigQuery and Cloud Storage
// cannot abort one, so a request that they had been given up on would keep the process alive.
import type { AuthClient, gaxios } from 'google-auth-library';
import { messageOf } from '@headrace/base';
import { isEmulator, statusOf } from './cloud';
import { PassingError } from './deadline';

interface Session {
  client: Promise<AuthClient>;
  /** Aborts the session's requests for tokens. */
  ending: AbortController;
}

let current: Session | undefined;

async function defaultClient(signal: AbortSignal): Promise<AuthClient> {
  const { GoogleAuth } = await import('google-auth-library');
  return new GoogleAuth({
    scopes: 'https://www.googleapis.com/auth/cloud-platform',
    clientOptions: { transporterOptions: { signal } },
  }).getClient();
}

/** All calls wait for one request for a token. So if that stalls, the next try starts afresh. */
async function signIn(url: string, signal: AbortSignal): Promise<AuthClient> {
  const ending = new AbortController();
  const session = (current ??= { ending, client: defaultClient(ending.signal) });
  const end = (): void => {
    if (current === session) current = undefined;
    session.ending.abort();
  };
  signal.addEventListener('abort', end);
  try {
    const client = await session.client;
    await client.getRequestHeaders(url);
    return client;
  } catch (error) {
    if (session.ending.signal.aborted) throw new PassingError('signing in got no answer.');
    if (current === session) current = undefined;
    // The token service's 404 must not be taken for an answer about what was asked for.
    const status = statusOf(error);
    const isDenied = status === undefined ? !(error as { code?: unknown }).code : status < 408;
    throw isDenied ? Object.assign(new Error(messageOf(error)), { status: 401 }) : error;
  } finally {
    signal.removeEventListener('abort', end);
  }
}

export type Request = gaxios.GaxiosOptions & {
  url: string;
  /** False leaves a body as it was sent, rather than unpack it. */
  compress?: boolean;
  /** False sends an emulator not even a made-up token. */
  signsForEmulator?: boolean;
};

async function clientFor(request: Request, signal: AbortSignal): Promise<AuthClient> {
  if (!isEmulator(request.url)) return signIn(request.url, signal);
  const { OAuth2Client, PassThroughClient } = await import('google-auth-library');
  if (request.signsForEmulator === false) return new PassThroughClient();
  return new OAuth2Client({ credentials: { access_token: 'emulator' } });
}

/** Leaves out the parameters that are undefined. */
export function withParameters(url: string, parameters: Record<string, unknown>): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const pairs = given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`);
  return pairs.length ? `${url}?${pairs.join('&')}` : url;
}

interface ErrorBody {
  error?: { message?: unknown; errors?: { reason?: string }[] };
}

/** Where a stream was asked for, the library makes the whole body of a refusal its message. */
function refusalIn(error: unknown): ErrorBody['error'] {
  const body = (error as gaxios.GaxiosError<ErrorBody | string>).response?.data ?? messageOf(error);
  try {
    return (typeof body === 'string' ? (JSON.parse(body) as ErrorBody) : body)?.error;
  } catch {
    return undefined;
  }
}

/** One try of a signed request, for `withDeadline`. A plain HTTP URL gets no real credentials. */
export async function send<T>(
  request: Request,
  signal: AbortSignal,
): Promise<gaxios.GaxiosResponse<T>> {
  const client = await clientFor(request, signal);
  signal.throwIfAborted();
  return client.request<T>({ ...request, signal, retry: false }).catch((error: unknown) => {
    const { message, errors } = refusalIn(error) ?? {};
    if (typeof message === 'string' && message) (error as Error).message = message;
    // BigQuery says "slow down" with a 403.
    if (!/^(user)?rateLimitExceeded$/i.test(errors?.[0]?.reason ?? '')) throw error;
    throw Object.assign(new Error(messageOf(error)), { status: 429 });
  });
}
