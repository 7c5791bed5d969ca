import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PageValues } from './page-values';

function textsIn(bytes) {
  const texts = [];
  for (let at = 0; at < bytes.length; at += 4 + bytes.readUInt32LE(at))
    texts.push(bytes.toString('utf8', at + 4, at + 4 + bytes.readUInt32LE(at)));
  return texts;
}

it('keeps texts apart, even those with the placeholder for a length in them', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'é', '語', '😀', '\x01', '\x01\x01\x01\x01'),
  });
  const values = new PageValues();
  fc.assert(
    fc.property(fc.array(fc.array(text)), (batches) => {
      for (const batch of batches) values.addTexts(batch);
      expect(textsIn(values.take())).toEqual(batches.flat());
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('takes texts that are too long to join', () => {
  const [values, texts] = [new PageValues(), ['é'.repeat(1 << 20), '', 'a']];
  values.addTexts(texts);
  expect(textsIn(values.take())).toEqual(texts);
});
