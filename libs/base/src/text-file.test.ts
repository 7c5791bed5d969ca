import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { decoderFor, encodingNamed, showUndecodable } from './decoders';
import { EncodingSurvey } from './encoding';
import { decodeText, readTextFile, withFileBytes } from './text-file';

const TEXT = 'straße=Müller’s café € CAFÉ’S\r\nst.=street\r\n';

describe('decodeText', () => {
  it.each([
    ['utf8', false],
    ['utf8', true],
    ['utf16le', true],
    ['utf16be', true],
    ['utf16le', false],
    ['utf16be', false],
    ['utf32le', true],
    ['win1252', false],
  ] as const)('reads %s (mark: %s)', (encoding, addBOM) => {
    expect(decodeText(iconv.encode(TEXT, encoding, { addBOM }), 'f')).toBe(TEXT);
  });

  it.each([
    ['win1251', 'a=b\nул.=улица'],
    ['macintosh', 'a=b\nallée=avenue Zürich'],
    ['win1250', 'a=b\nwrocław=miasto'],
    ['shift_jis', 'a=b\n東京=とうきょう'],
  ] as const)('does not take %s for Windows-1252', (encoding, text) => {
    expect(() => decodeText(iconv.encode(text, encoding), 'f')).toThrow(
      /^f, line 2: the encoding is not UTF-8/,
    );
  });

  it('names the line of a stray byte in UTF-8', () => {
    const bytes = Buffer.concat([Buffer.from('é\n\n'), Buffer.of(0x61, 0xe9, 0x0a)]);
    expect(() => decodeText(bytes, 'f')).toThrow(/line 3: the encodings are mixed/);
    expect(() => decodeText(Buffer.concat([Buffer.from('\ufeff'), bytes]), 'f')).toThrow(
      /line 3: the text is not valid UTF-8/,
    );
  });
});

describe('readTextFile', () => {
  it('refuses a file over its limit, and explains a missing one', () => {
    const folder = scratch({ big: 'x'.repeat(1_000_001) });
    expect(() => readTextFile(`${folder}/big`, 1)).toThrow('larger than the limit of 1 MB');
    expect(() => readTextFile(`${folder}/none`, 1)).toThrow('there is no such file');
  });

  it.each([0, 2 ** 20 - 1, 2 ** 20, 3e6])(
    'reads %i bytes whole, even inside another read',
    (size) => {
      const text = 'abcdefg'.repeat(size / 7 + 1).slice(0, size);
      const folder = scratch({ outer: text, inner: 'é' });
      const both = withFileBytes(`${folder}/outer`, 3, (bytes) => [
        readTextFile(`${folder}/inner`, 1),
        bytes.toString() === text,
      ]);
      expect(both).toEqual(['é', true]);
    },
  );
});

describe('decoders', () => {
  const bytes = fc
    .array(fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.string({ unit: 'binary', maxLength: 3 })))
    .map((parts) => Buffer.concat(parts.map((part) => Buffer.from(part))));

  it.each(['UTF-8', 'Windows-1252'])(
    '%s gives the same text however it is chunked, and maps back to bytes',
    (encoding) => {
      fc.assert(
        fc.property(bytes, fc.nat(20), (input, cut) => {
          const [whole, parts] = [decoderFor(encoding), decoderFor(encoding)];
          const text = whole.write(input) + whole.end();
          expect(
            parts.write(input.subarray(0, cut)) + parts.write(input.subarray(cut)) + parts.end(),
          ).toBe(text);
          expect(whole.byteLength?.(text)).toBe(input.length);
        }),
      );
    },
  );

  it('keeps a real U+FFFD apart from a byte that does not decode', () => {
    const text = decoderFor('UTF-8').write(
      Buffer.concat([Buffer.from('\ufffd'), Buffer.of(0xe9, 0x21, 0x21)]),
    );
    expect(showUndecodable(text)).toBe('\ufffd\\xE9!!');
  });

  it('knows encodings by their usual names', () => {
    expect(
      ['utf8', 'UTF-16le', 'cp1252', 'koi8-r', 'base64', 'klingon'].map(encodingNamed),
    ).toEqual(['UTF-8', 'UTF-16LE', 'Windows-1252', 'koi8-r', undefined, undefined]);
  });

  it('a survey is not misled by a character cut between chunks', () => {
    const survey = new EncodingSurvey();
    for (const byte of Buffer.from('a😀é')) survey.read(Buffer.of(byte));
    expect(survey.verdict()).toEqual({ name: 'UTF-8' });
  });
});
