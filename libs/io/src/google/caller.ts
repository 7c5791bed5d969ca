import { type Cloud, isEmulator } from './cloud';
import { withDeadline } from './deadline';
import { sendJson } from './send-json';

export interface Caller {
  /** Not every kind of credentials tells. */
  email?: string;
  /** The project that calls are counted against, if the credentials name one. */
  quotaProject?: string;
}

async function accountInCredentials(): Promise<string | undefined> {
  const { GoogleAuth } = await import('google-auth-library');
  return (await new GoogleAuth().getCredentials()).client_email;
}

/** Who is signed in. A person's token tells `tokenInfoUrl`; a service account's does not. */
export async function whoIsSignedIn(cloud: Cloud, tokenInfoUrl: string): Promise<Caller> {
  const { data, config } = await withDeadline(cloud, (signal) =>
    sendJson<{ email?: string }>(
      { url: tokenInfoUrl, method: 'POST', expects: ['email', 'scope', 'expires_in'] },
      signal,
    ),
  );
  const quotaProject = config.headers.get('x-goog-user-project') ?? undefined;
  const email = typeof data.email === 'string' ? data.email : undefined;
  if (email ?? isEmulator(tokenInfoUrl)) return { email, quotaProject };
  return {
    email: await withDeadline(cloud, accountInCredentials).catch(() => undefined),
    quotaProject,
  };
}
