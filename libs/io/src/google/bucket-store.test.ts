import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { BucketStore } from './bucket-store';

it('tries again when a connection drops in the middle of a body', async () => {
  let requests = 0;
  const server = createServer((_, response) => {
    response.writeHead(206, { 'content-length': 3 });
    if (requests++) response.end('abc');
    else response.write('a', () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const store = new BucketStore(
    { storageEndpoint: `http://127.0.0.1:${server.address().port}` },
    2000,
  );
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
      new BucketStore({ storageEndpoint: url }).read(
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
