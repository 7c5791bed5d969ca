import { type Cloud, emulatorAuth, isEmulator, MAX_RETRIES, oncePer } from './cloud';

const connect = oncePer(async ({ dataflowEndpoint }) => {
  if (isEmulator(dataflowEndpoint)) return emulatorAuth();
  const { GoogleAuth } = await import('google-auth-library');
  return new GoogleAuth({ scopes: 'https://www.googleapis.com/auth/cloud-platform' }).getClient();
});

/** Calls Dataflow's REST API, retrying 429 and 5xx. `path` follows `/v1b3/projects/PROJECT/`. */
export async function dataflowRequest<T>(
  cloud: Cloud,
  method: 'GET' | 'POST' | 'PUT',
  path: string,
  data?: object,
): Promise<T> {
  const client = await connect(cloud);
  const response = await client.request<T>({
    url: `${cloud.dataflowEndpoint ?? 'https://dataflow.googleapis.com'}/v1b3/projects/${cloud.project}/${path}`,
    method,
    data,
    // A POST is safe to repeat too: Dataflow runs only one active job of a name.
    retryConfig: {
      retry: MAX_RETRIES,
      noResponseRetries: MAX_RETRIES,
      httpMethodsToRetry: [method],
    },
  });
  return response.data;
}
