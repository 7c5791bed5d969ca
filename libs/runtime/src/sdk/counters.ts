import type { Counters } from '../runner';
import { aggregateMetrics } from './internals';

/** The user counters among a job's metrics, added up by name. */
export function countersIn(infos: Parameters<typeof aggregateMetrics>[0]): Counters {
  return Object.fromEntries(aggregateMetrics(infos, 'beam:metric:user:sum_int64:v1'));
}
