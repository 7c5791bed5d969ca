import { type Cloud, isEmulator } from './cloud';
import { withDeadline } from './deadline';
import { send } from './send';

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
    send<{ email?: string }>({ url: tokenInfoUrl, method: 'POST' }, signal),
  );
  const quotaProject = config.headers.get('x-goog-user-project') ?? undefined;
  if (data.email ?? isEmulator(tokenInfoUrl)) return { email: data.email, quotaProject };
  return {
    email: await withDeadline(cloud, accountInCredentials).catch(() => undefined),
    quotaProject,
  };
}
