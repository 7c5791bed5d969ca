import { expect, it } from 'vitest';
import { count, didYouMean, listOf, quote, shorten } from './words';

it('counts and lists', () => {
  expect([count(1, 'row'), count(1234567, 'row')]).toEqual(['1 row', '1,234,567 rows']);
  expect(listOf(['a'])).toBe('a');
  expect(listOf(['a', 'b', 'c'], 'or')).toBe('a, b or c');
  expect(listOf(['a', 'b', 'c', 'd'], 'and', 2)).toBe('a, b and 2 more');
});

it('quotes without letting control characters through', () => {
  expect(quote('a\n\x1b[2J\x9b')).toBe('"a\\n\\u001b[2J\\u009b"');
});

it('shortens between characters', () => {
  expect(shorten('a😀b', 2)).toBe('a…');
});

it('suggests only what is close', () => {
  expect(didYouMean('descripton', ['name', 'description'])).toBe(' Did you mean "description"?');
  expect(didYouMean('colour', ['name', 'description'])).toBe('');
});
