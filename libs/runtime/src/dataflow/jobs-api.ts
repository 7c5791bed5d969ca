import { dataflowRequest, explainCloudError } from '@headrace/io';
import type { Launch } from '../job/prepare-run';

export interface DataflowJob {
  id: string;
  name?: string;
  currentState?: string;
  clientRequestId?: string;
}

/** `action` completes "Cannot ...". The service's own error is the `cause` of what it throws. */
export type Call = <T>(
  action: string,
  method: 'GET' | 'POST' | 'PUT',
  path: string,
  data?: object,
  options?: Parameters<typeof dataflowRequest>[4],
) => Promise<T>;

export const callsIn =
  ({ job }: Launch, region: string): Call =>
  (action, method, path, data, options) =>
    dataflowRequest<never>(job.cloud, method, `locations/${region}/${path}`, data, options).catch(
      (error: unknown) => {
        throw explainCloudError(error, action);
      },
    );
