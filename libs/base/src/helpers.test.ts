import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { scratch } from '@headrace/test-support';
import { isPlainFile, writeWhole } from './files';
import { literalPattern } from './patterns';
import { remembering } from './remembering';

it('makes a pattern that matches just the text', () => {
  fc.assert(
    fc.property(fc.string(), fc.constantFrom('', 'u', 'v'), (text, flags) => {
      const pattern = new RegExp(`^${literalPattern(text)}$`, flags);
      expect([text, `${text}a`, `a${text.slice(1)}`].filter((each) => pattern.test(each))).toEqual(
        text.startsWith('a') ? [text, text] : [text],
      );
    }),
  );
});

it('works once for each key, even without a result, and starts afresh at its limit', () => {
  const work = vi.fn((key: string) => (key === 'a' ? undefined : key));
  expect([...'ababca'].map(remembering(work, 2)).join()).toBe(',b,,b,c,');
  expect(work.mock.calls.join('')).toBe('abca');
});

it('writes a file whole, and leaves no draft when it cannot', () => {
  const root = scratch({ 'taken/x': '' });
  writeWhole(`${root}/new/a.txt`, 'text');
  expect(readFileSync(`${root}/new/a.txt`, 'utf8')).toBe('text');
  expect(() => writeWhole(`${root}/taken`, '')).toThrow('it is a folder, not a file');
  expect(readdirSync(root).sort()).toEqual(['new', 'taken']);
});

it('takes only a file, or a link to one, for a plain file', () => {
  const root = scratch({ 'folder/file': '' });
  symlinkSync('folder/file', `${root}/link`);
  symlinkSync('loop', `${root}/loop`);
  const names = ['folder', 'folder/file', 'folder/file/below', 'link', 'loop', 'none'];
  expect(names.filter((name) => isPlainFile(`${root}/${name}`))).toEqual(['folder/file', 'link']);
});
