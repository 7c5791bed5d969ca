import { createHash } from 'node:crypto';

/** SHA-256, in hexadecimal. */
export const digestOf = (data: string | Uint8Array): string =>
  createHash('sha256').update(data).digest('hex');
