// The calls of Cloud Storage's JSON API. Each is safe to repeat: what is written has a name of its own.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { type Cloud, statusOf } from './cloud';
import { PassingError, withDeadline } from './deadline';
import { send, withParameters } from './send';
import { type JsonRequest, sendJson } from './send-json';

/** An upload shows progress after each piece. */
const PIECE_BYTES = 256 << 10;

const OBJECT_FIELDS = ['name', 'size', 'md5Hash'];

export interface Address {
  cloud: Cloud;
  bucket: string;
  name: string;
}

export interface BucketObject {
  name: string;
  size?: string;
  generation?: string;
  md5Hash?: string;
}

type Parameters = Record<string, string | undefined>;

interface Target {
  url: string;
  signsForEmulator: boolean;
}

function target(
  { cloud, bucket }: Address,
  path: string,
  parameters: Parameters,
  root = '',
): Target {
  const host = cloud.storageEndpoint ?? 'https://storage.googleapis.com';
  const url = `${host}${root}/storage/v1/b/${bucket}/o${path}`;
  return {
    url: withParameters(url, { ...parameters, userProject: cloud.billingProject }),
    signsForEmulator: false,
  };
}

export const objectTarget = (at: Address, parameters: Parameters = {}, suffix = ''): Target =>
  target(at, `/${encodeURIComponent(at.name)}${suffix}`, parameters);

const call = async <T>(
  { cloud }: Address,
  request: Target,
  more: Partial<JsonRequest>,
): Promise<T> =>
  (await withDeadline(cloud, (signal) => sendJson<T>({ ...request, ...more }, signal))).data;

export const getObject = (at: Address): Promise<BucketObject> =>
  call(at, objectTarget(at), { expects: OBJECT_FIELDS });

/** Page by page, the objects whose names start with the address's. */
export async function* listObjects(
  at: Address,
  matchGlob?: string,
): AsyncGenerator<BucketObject[]> {
  let pageToken: string | undefined;
  do {
    const page: { items?: BucketObject[]; nextPageToken?: string } = await call(
      at,
      target(at, '', { prefix: at.name, matchGlob, pageToken }),
      { expects: ['kind', 'items', 'nextPageToken'] },
    );
    yield page.items ?? [];
    pageToken = page.nextPageToken;
  } while (pageToken);
}

export function upload(at: Address, bytes: Buffer): Promise<void> {
  const md5 = createHash('md5').update(bytes).digest('base64');
  const type = at.name.endsWith('.json') ? 'application/json' : 'application/octet-stream';
  return withDeadline(at.cloud, async (signal, progress) => {
    function* pieces(): Generator<Buffer> {
      for (let from = 0; from < bytes.length; from += PIECE_BYTES, progress())
        yield bytes.subarray(from, from + PIECE_BYTES);
    }
    const { data } = await sendJson<BucketObject>(
      {
        ...target(at, '', { uploadType: 'media', name: at.name }, '/upload'),
        method: 'POST',
        headers: { 'content-type': type, 'content-length': String(bytes.length) },
        data: Readable.from(pieces(), { objectMode: false }),
        expects: OBJECT_FIELDS,
      },
      signal,
    );
    if (data.md5Hash && data.md5Hash !== md5) throw new PassingError('it was damaged on the way.');
  });
}

export const compose = (at: Address, names: readonly string[]): Promise<unknown> =>
  call(at, objectTarget(at, {}, '/compose'), {
    method: 'POST',
    expects: OBJECT_FIELDS,
    data: {
      destination: { contentType: 'application/octet-stream' },
      sourceObjects: names.map((name) => ({ name })),
    },
  });

/** An object that is not there counts as removed: an earlier try may have got through. */
export async function removeObject(at: Address): Promise<void> {
  const request = { ...objectTarget(at), method: 'DELETE' };
  await withDeadline(at.cloud, (signal) => send(request, signal)).catch((error: unknown) => {
    if (statusOf(error) !== 404) throw error;
  });
}
