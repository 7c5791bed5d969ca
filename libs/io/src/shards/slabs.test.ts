import { expect, it } from 'vitest';
import { Slabs } from './slabs';

const keep = (slabs, ...texts) => slabs.keep(texts.map((text) => Buffer.from(text)));

it('keeps copies of any size, and lends their memory only after the release', () => {
  const [first, second, third] = [new Slabs(), new Slabs(), new Slabs()];
  const texts = ['a'.repeat(700_000), 'b'.repeat(700_000), 'c'.repeat(2_000_000)];
  const copies = texts.map((text) => keep(first, text, '!'));
  const other = keep(second, 'other');
  expect(copies.map((copy, index) => String(copy) === `${texts[index]}!`)).toEqual([
    true,
    true,
    true,
  ]);

  first.release();
  expect(copies.map(({ buffer }) => buffer).includes(keep(third, 'next').buffer)).toBe(true);
  expect(String(other)).toBe('other');
});
