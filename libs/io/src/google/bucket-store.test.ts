import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { BucketStore } from './bucket-store';
import { resolvePlace } from './cloud-settings';

const storeAt = (url) => new BucketStore({ storageEndpoint: url, deadlineMs: 5000 });

it('tries again when a connection drops in the middle of a body', async () => {
  let requests = 0;
  const server = createServer((_, response) => {
    response.writeHead(206, { 'content-length': 3 });
    if (requests++) response.end('abc');
    else response.write('a', () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const store = storeAt(`http://127.0.0.1:${server.address().port}`);
  expect(
    String(await buffer(store.read({ path: 'gs://b/a', name: 'a', size: 3, version: '1' }))),
  ).toBe('abc');
});

it('matches a glob across the pages of a listing', async () => {
  const pages = {
    first: [['in/b.csv', 'in/', 'in/x/c.csv'], 'next'],
    next: [['in/a.csv', 'in/a.txt']],
  };
  const { url, requests } = await fakeServer((request) => {
    const [names, nextPageToken] = pages[request.url.searchParams.get('pageToken') ?? 'first'];
    return [
      200,
      { items: names.map((name) => ({ name, size: '3', generation: '7' })), nextPageToken },
    ];
  });
  expect(await new BucketStore({ storageEndpoint: url }).match('gs://b/in/*.csv')).toMatchObject([
    { path: 'gs://b/in/a.csv', size: 3, version: '7' },
    { path: 'gs://b/in/b.csv' },
  ]);
  expect(
    requests.map(({ url, headers }) => [url.searchParams.get('prefix'), headers.authorization]),
  ).toEqual(Array(2).fill(['in/', undefined]));
});

it('reads a range of one generation, through a 503 and a short body, and notices when that generation is gone', async () => {
  const replies = [[503], [206, Buffer.from('2')], [206, Buffer.from('234')]];
  const { url, requests } = await fakeServer(() => replies.shift() ?? [404]);
  const read = () =>
    buffer(
      storeAt(url).read(
        { path: 'gs://b/a', name: 'a', size: 9, version: '1734567890123456' },
        2,
        5,
      ),
    );
  expect(String(await read())).toBe('234');
  expect([requests[2].headers.range, requests[2].url.searchParams.get('generation')]).toEqual([
    'bytes=2-4',
    '1734567890123456',
  ]);
  await expect(read()).rejects.toThrow('a changed while it was being read');
});

it.each([
  ['*.csv', '*.csv', ['a.csv']],
  ['in/**/?.csv', 'in/**.csv', ['in/b.csv', 'in/x/c.csv']],
  ['in/{b,z}.csv', 'in/*', ['in/b.csv']],
  ['{in,out}/b.csv', '**', ['in/b.csv']],
  ['export [1].csv', 'export *', ['export [1].csv']],
])('has the service narrow the listing for %s', async (glob, matchGlob, names) => {
  const all = [
    'a.csv',
    'in/b.csv',
    'in/x/c.csv',
    ...(glob[0] === 'e' ? ['export 1.csv', glob] : []),
  ];
  const { url, requests } = await fakeServer(() => [200, { items: all.map((name) => ({ name })) }]);
  const files = await storeAt(url).match(`gs://b/${glob}`);
  expect(files.map(({ path }) => path.slice('gs://b/'.length))).toEqual(names);
  expect(requests[0].url.searchParams.get('matchGlob')).toBe(matchGlob);
});

it('clears a folder past an object that is gone and one that is held, and then says so', async () => {
  const items = Array.from({ length: 50 }, (_, n) => ({ name: `f/${n}` }));
  const { url, requests } = await fakeServer(({ method, url }) => {
    if (method === 'DELETE')
      return [{ 'f%2F3': 404, 'f%2F39': 403 }[url.pathname.split('/').at(-1)] ?? 200];
    return url.searchParams.has('pageToken')
      ? [200, { items: items.slice(40) }]
      : [200, { items: items.slice(0, 40), nextPageToken: 'next' }];
  });
  await expect(storeAt(url).removeFolder('gs://b/f')).rejects.toThrow(
    'Cannot clear gs://b/f: Status 403.',
  );
  expect(new Set(requests.map(({ url }) => url.pathname)).size).toBe(51);
});

it('takes an object that is already gone as removed', async () => {
  const { url } = await fakeServer(({ method }) =>
    method === 'GET' ? [200, { items: [{ name: 'f/a' }] }] : [404],
  );
  await expect(storeAt(url).removeFolder('gs://b/f')).resolves.toBeUndefined();
});

it('names who pays for a requester-pays bucket, from a worker too', async () => {
  const message = 'Bucket is a requester pays bucket but no user project provided.';
  const { url } = await fakeServer(({ url: { searchParams } }) => {
    if (searchParams.get('userProject') !== 'payer') return [400, { error: { message } }];
    return searchParams.has('alt') ? [206, Buffer.from('abc')] : [200, { size: '3' }];
  });
  await expect(storeAt(url).match('gs://b/a')).rejects.toThrow('--billing-project');
  const { cloud } = resolvePlace({ storageEndpoint: url, billingProject: 'payer' });
  const [file] = JSON.parse(JSON.stringify(await new BucketStore(cloud).match('gs://b/a')));
  expect(String(await buffer(new BucketStore(file.cloud).read(file)))).toBe('abc');
  expect(() => resolvePlace({ billingProject: 'My Project' })).toThrow('--billing-project is');
});

it('reads a packed object as it is stored, and names the metadata where the service unpacks it', async () => {
  const packed = gzipSync('abc');
  const stored = { 'x-goog-stored-content-encoding': 'gzip' };
  const replies = [
    [206, packed, { ...stored, 'content-encoding': 'gzip' }],
    [200, Buffer.from('abc'), stored],
  ];
  const { url } = await fakeServer(() => replies.shift());
  const read = () => buffer(storeAt(url).read({ path: 'gs://b/a', size: packed.length }));
  expect(await read()).toEqual(packed);
  await expect(read()).rejects.toThrow(/Content-Encoding: gzip[^]*--cache-control=no-transform/);
});

it('moves an object again when its hash does not agree', async () => {
  const md5 = 'kAFQmDzST7DWlj99KOF/cg==';
  const replies = [
    [200, { md5Hash: 'other' }],
    [200, { md5Hash: md5 }],
    ...['abd', 'abc'].map((text) => [200, Buffer.from(text), { 'x-goog-hash': `md5=${md5}` }]),
  ];
  const { url, requests } = await fakeServer(() => replies.shift());
  await storeAt(url).write('gs://b/a', [Buffer.from('abc')]);
  expect(requests.map(({ body }) => body)).toEqual(['abc', 'abc']);
  expect(String(await storeAt(url).readIfPresent('gs://b/a'))).toBe('abc');
});
