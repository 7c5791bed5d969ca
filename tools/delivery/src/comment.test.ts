import { describe, expect, it } from 'vitest';
import { COMMENT_MARKER } from '@headrace/catalog';
import { fakeServer } from '@headrace/test-support';
import { postComment } from './comment';

describe('the schema comment', () => {
  const comment = (id: number, body: string, type = 'User') => ({ id, body, user: { type } });
  async function post(pages: object[][], hasChanges = true) {
    const { url, requests } = await fakeServer(({ url }) => [
      200,
      pages[Number(url.searchParams.get('page')) - 1] ?? [],
    ]);
    await postComment({ repositoryUrl: url, number: 7, token: 't' }, 'New.', hasChanges);
    return requests
      .filter(({ method }) => method !== 'GET')
      .map(({ method, url, body }) => [method, url.pathname, body]);
  }

  it('is updated in place, on whichever page it is', async () => {
    const quoted = Array.from({ length: 100 }, (_, id) => comment(id, COMMENT_MARKER));
    expect(await post([quoted, [comment(500, `${COMMENT_MARKER}\nOld.`, 'Bot')]], false)).toEqual([
      ['PATCH', '/issues/comments/500', { body: 'New.' }],
    ]);
  });

  it('is first made only when there is something to say', async () => {
    expect(await post([])).toEqual([['POST', '/issues/7/comments', { body: 'New.' }]]);
    expect(await post([], false)).toEqual([]);
  });
});
