// The SDK's worker stays alive after its runner has gone, and after losing a channel that it needs.
import type { Worker } from '../../sdk/internals';

/** Resolves when the runner ends the control stream, and rejects when that stream breaks. */
export function untilRunnerHangsUp({ controlChannel }: Worker): Promise<void> {
  return new Promise((resolve, reject) => controlChannel.on('error', reject).on('end', resolve));
}
