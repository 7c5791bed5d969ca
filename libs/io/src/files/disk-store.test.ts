import { appendFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { diskStore } from './disk-store';

const names = async (pattern: string, folder: string) =>
  (await diskStore.match(pattern, folder)).map(({ name }) => name);

it('matches globs in order, and takes odd names as they are', async () => {
  const folder = scratch({
    'b.csv': '',
    'a.csv': '',
    'a [1].csv': '',
    'old (2)/c.csv': '',
    'd.txt': '',
  });
  expect(await names('?.csv', folder)).toEqual(['a.csv', 'b.csv']);
  expect(await names('a [1].csv', folder)).toEqual(['a [1].csv']);
  expect(await names('old (2)/*.csv', folder)).toEqual(['old (2)/c.csv']);
  expect(await names(`${folder}/*.txt`, '/')).toEqual([`${folder}/d.txt`]);
});

it.each([
  ['none.csv', 'Cannot read none.csv: there is no such file'],
  ['*.tsv', 'No file matches *.tsv'],
  ['in', "in is a folder. Name a file, or a glob in quotes such as 'in/*.csv'"],
  ['events/', "such as 'events/*.jsonl'"],
  ['parts', "such as 'parts/*'"],
])('explains why %s is no input', async (pattern, message) => {
  const paths = ['in/a.csv', 'events/README.md', 'events/a.jsonl', 'events/b.jsonl', 'parts/0'];
  const folder = scratch(Object.fromEntries(paths.map((path) => [path, ''])));
  await expect(diskStore.match(pattern, folder)).rejects.toThrow(message);
});

it('reads ranges, and refuses a file that changed since it was matched', async () => {
  const [file] = await diskStore.match('a', scratch({ a: '0123456789' }));
  expect(String(await buffer(diskStore.read(file, 2, 5)))).toBe('234');
  appendFileSync(file.path, 'x');
  await expect(buffer(diskStore.read(file))).rejects.toThrow('a changed while it was being read');
});
