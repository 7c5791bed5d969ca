// The SDK labels a counter TRANSFORM and gives it an empty namespace, and runners drop it.
import { MetricsShortIdCache } from '../../sdk/internals';

export function labelCounters(): void {
  const { asMonitoringInfo } = MetricsShortIdCache.prototype;
  MetricsShortIdCache.prototype.asMonitoringInfo = function (id, payload) {
    const info = asMonitoringInfo.call(this, id, payload);
    const { TRANSFORM: transform, ...labels } = info.labels;
    return transform
      ? { ...info, labels: { ...labels, PTRANSFORM: transform, NAMESPACE: 'headrace' } }
      : info;
  };
}
