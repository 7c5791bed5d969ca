// The SDK keeps a counter's value between bundles, so each bundle reports the earlier ones again.
import { MetricsContainer } from '../../sdk/internals';

export function resetCountersBetweenBundles(): void {
  MetricsContainer.prototype.reset = function (this: MetricsContainer) {
    for (const cell of this.metrics.values()) {
      cell.reset();
      cell.value.reset();
    }
  };
}
