import type { Cloud } from './cloud';
import { withDeadline } from './deadline';
import { type JsonRequest, sendJson } from './send-json';

interface GoogleRequest extends Pick<JsonRequest, 'expects'> {
  url: string;
  /** Left out: GET. Any request may be sent again, so it must be safe to repeat. */
  method?: 'GET' | 'POST' | 'PUT';
  data?: object;
  signal?: AbortSignal;
  /** Hears of each try that fails, including those that are then repeated. */
  onFailure?: (error: unknown) => void;
}

/** Calls one of Google's JSON APIs: signed, with a deadline, and again after a passing failure. */
export function googleRequest<T>(
  cloud: Cloud,
  { signal, onFailure, ...request }: GoogleRequest,
): Promise<T> {
  return withDeadline(
    cloud,
    (attempt) =>
      sendJson<T>(request, attempt).then(
        ({ data }) => data,
        (error: unknown) => {
          onFailure?.(error);
          throw error;
        },
      ),
    signal,
  );
}

/** Calls Dataflow's REST API. `path` follows `/v1b3/projects/PROJECT/`. */
export function dataflowRequest<T>(
  cloud: Cloud,
  method: 'GET' | 'POST' | 'PUT',
  path: string,
  data?: object,
  options: Pick<GoogleRequest, 'signal' | 'onFailure'> = {},
): Promise<T> {
  const url = `${cloud.dataflowEndpoint ?? 'https://dataflow.googleapis.com'}/v1b3/projects/${cloud.project}/${path}`;
  // A POST is safe to repeat too: Dataflow runs only one active job of a name.
  return googleRequest(cloud, { url, method, data, ...options });
}
