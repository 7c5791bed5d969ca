import { expect, it, vi } from 'vitest';
import { commit, git, repository, scratch } from '@headrace/test-support';
import { Repository } from './git';
import { headReader, mayBeInRepository } from './git-head';

it.each(['clone', 'worktree'])('follows HEAD in a %s without starting git', (kind) => {
  const main = repository({ 'schemas/a': '' });
  const root = kind === 'clone' ? main : `${scratch()}/tree`;
  if (kind === 'worktree') git(main, 'worktree', 'add', root);
  const head = headReader(new Repository(`${root}/schemas`));
  const asked = vi.spyOn(Repository.prototype, 'head');
  const moves = [
    () => git(root, 'switch', '--create', 'a/b+c'),
    () => git(root, 'pack-refs', '--all'),
    () => commit(root),
    () => git(root, 'switch', '--detach', 'HEAD^'),
  ];
  for (const move of moves) {
    move();
    expect(head()).toBe(git(root, 'rev-parse', 'HEAD'));
  }
  expect(asked).not.toHaveBeenCalled();
  expect(mayBeInRepository(`${root}/schemas`)).toBe(true);
});

it('finds no commit in a new repository', () => {
  const root = scratch();
  expect(mayBeInRepository(root)).toBe(false);
  git(root, 'init');
  expect(headReader(new Repository(root))()).toBeUndefined();
});
