import { messageOf } from '@headrace/base';
import { COMMENT_MARKER } from '@headrace/catalog';

export interface PullRequest {
  /** Such as https://api.github.com/repos/owner/name. */
  repositoryUrl: string;
  number: number;
  token: string;
}

interface Comment {
  id: number;
  body?: string;
  user: { type: string } | null;
}

const PAGE_SIZE = 100;

async function call<T>(
  { repositoryUrl, token }: PullRequest,
  method: string,
  path: string,
  body?: string,
): Promise<T> {
  const response = await fetch(`${repositoryUrl}/issues/${path}`, {
    method,
    headers: { authorization: `Bearer ${token}`, accept: 'application/vnd.github+json' },
    body: body && JSON.stringify({ body }),
    signal: AbortSignal.timeout(60_000),
  });
  if (!response.ok) throw new Error(`GitHub answered ${response.status}`);
  return (await response.json()) as T;
}

async function findComment(pullRequest: PullRequest): Promise<Comment | undefined> {
  for (let page = 1; ; page++) {
    const comments = await call<Comment[]>(
      pullRequest,
      'GET',
      `${pullRequest.number}/comments?per_page=${PAGE_SIZE}&page=${page}`,
    );
    // A person may have quoted the marker.
    const ours = comments.find(
      ({ body, user }) => user?.type === 'Bot' && body?.startsWith(COMMENT_MARKER),
    );
    if (ours || comments.length < PAGE_SIZE) return ours;
  }
}

/**
 * Keeps one comment up to date. Where that fails, as with a fork's read-only token, it returns the
 * text for the job summary instead.
 */
export async function postComment(
  pullRequest: PullRequest,
  markdown: string,
  hasChanges: boolean,
): Promise<string | undefined> {
  try {
    const existing = await findComment(pullRequest);
    if (existing) await call(pullRequest, 'PATCH', `comments/${existing.id}`, markdown);
    else if (hasChanges)
      await call(pullRequest, 'POST', `${pullRequest.number}/comments`, markdown);
    return undefined;
  } catch (error) {
    return `${markdown}\n\nThis could not be posted as a comment: ${messageOf(error)}.`;
  }
}
