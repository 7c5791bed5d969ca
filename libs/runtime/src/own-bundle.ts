import { basename } from 'node:path';

/** This very file once it is bundled, which a thread or a worker can run too. Undefined in source. */
export const ownBundle: string | undefined =
  basename(__filename) === 'main.cjs' ? __filename : undefined;
