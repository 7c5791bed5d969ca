import { describe, expect, it } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { LostJobError } from '../bigquery/job-errors';
import { runJob } from '../bigquery/jobs';
import { queryPages } from '../bigquery/query';
import { download } from './download';
import { getObject, listObjects, upload } from './storage-api';

const DONE = { jobReference: { jobId: 'j' }, status: { state: 'DONE' } };

async function fakeCloud(answer) {
  const { url, requests } = await fakeServer(answer);
  const cloud = { project: 'p', bigqueryEndpoint: url, storageEndpoint: url };
  return { cloud, requests, at: { cloud, bucket: 'b', name: 'a' } };
}

describe.each([
  ['a web page', Buffer.from('<html>Sign in</html>')],
  ['empty', Buffer.alloc(0)],
  ['null', null],
  ['{}', {}],
  ['[]', []],
  ['{"status":"ok"}', { status: 'ok' }],
])('a 200 that is %s', (name, body) => {
  const fault = `is ${name}, not the JSON expected`;

  it('is no dry run, so the query does not start', async () => {
    const { cloud, requests } = await fakeCloud(() => [200, body]);
    await expect(queryPages(cloud, 'SELECT 1').next()).rejects.toThrow(fault);
    expect(requests).toHaveLength(1);
  });

  it('is no page of results', async () => {
    const { cloud } = await fakeCloud(({ method }) => [200, method === 'POST' ? DONE : body]);
    await expect(queryPages(cloud, 'SELECT 1').next()).rejects.toThrow(fault);
  });

  it('leaves the outcome of an insert unknown, unless the job is found', async () => {
    const lookUps = [[404], [200, DONE]];
    const { cloud } = await fakeCloud(({ method }) =>
      method === 'POST' ? [200, body] : lookUps.shift(),
    );
    await expect(runJob(cloud, 'j', 'EU', {})).rejects.toThrow(LostJobError);
    expect(await runJob(cloud, 'j', 'EU', {})).toEqual(DONE);
  });

  it('is no object, listing or upload', async () => {
    const { at } = await fakeCloud(() => [200, body]);
    await expect(getObject(at)).rejects.toThrow(fault);
    await expect(listObjects(at).next()).rejects.toThrow(fault);
    await expect(upload(at, Buffer.from('x'))).rejects.toThrow(fault);
  });
});

it('gives the message of a refused download, without the JSON around it', async () => {
  const { at } = await fakeCloud(() => [403]);
  await expect(download(at)).rejects.toMatchObject({ message: 'Status 403.', status: 403 });
});
