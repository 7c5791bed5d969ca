import { referenceOf } from '../graph/transform-parts';
import { concealFailure, type FailurePlace } from '../job/failure-files';
import { BundleProcessor } from '../sdk/internals';

/** A worker serves one job, so the place that any of its DoFns has named serves for all. */
let place: FailurePlace | undefined;

export const concealed = (error: unknown): Promise<Error> => concealFailure(error, place);

/** From now on, what a bundle throws reaches neither the worker's log nor the runner's. */
export function concealFailures(): void {
  const { process } = BundleProcessor.prototype;
  BundleProcessor.prototype.process = async function (this: BundleProcessor, bundleId: string) {
    place ??= Object.values(this.descriptor.transforms)
      .map((transform) => referenceOf(transform)?.failures)
      .find(Boolean);
    try {
      await process.call(this, bundleId);
    } catch (error) {
      throw await concealed(error);
    }
  };
}
