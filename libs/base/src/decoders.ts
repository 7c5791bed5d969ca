// Decoders that lose nothing. A byte that does not decode becomes the lone surrogate U+DC00 + byte
// rather than U+FFFD, so that it can be told from real text and offsets can be mapped back to bytes.
import { isAscii, isUtf8, transcode } from 'node:buffer';
import iconv from 'iconv-lite';
import { remembering } from './remembering';

export interface Decoder {
  /** It keeps no hold on the bytes. */
  write(bytes: Buffer): string;
  end(): string;
  /** How many bytes decoded text came from. Absent where the encoding does not allow telling. */
  byteLength?: (text: string) => number;
}

export const UNDECODABLE = /\p{Surrogate}/u;
const EVERY_UNDECODABLE = /\p{Surrogate}/gu;

/** Writes undecodable bytes as `\xE9`. */
export function showUndecodable(text: string): string {
  return text.replace(EVERY_UNDECODABLE, (mark) => {
    const unit = mark.charCodeAt(0).toString(16).toUpperCase();
    return unit.startsWith('DC') ? `\\x${unit.slice(2)}` : `\\u${unit}`;
  });
}

const markFor = (byte: number): string => String.fromCharCode(0xdc00 + byte);

/** The canonical name of an encoding, or undefined when it is unknown. */
export function encodingNamed(label: string): string | undefined {
  const key = label.toLowerCase().replace(/[^a-z0-9]/g, '');
  if (/^utf8(sig|bom)?$/.test(key)) return 'UTF-8';
  if (/^utf(16|32)(le|be)?$/.test(key)) return `UTF-${key.slice(3).toUpperCase()}`;
  if (/^(windows|cp|win)?1252$/.test(key)) return 'Windows-1252';
  // iconv-lite also knows transfer encodings, which are no character sets.
  return !/^(base64|hex)$/.test(key) && iconv.encodingExists(key) ? label : undefined;
}

export function decoderFor(encoding: string): Decoder {
  if (encoding === 'UTF-8') return utf8Decoder();
  if (encoding === 'UTF-16LE' || encoding === 'UTF-16BE') {
    return utf16Decoder(encoding === 'UTF-16BE');
  }
  return (isSingleByte(encoding) ? singleByteDecoder : multiByteDecoder)(encoding);
}

const sequenceLength = (lead: number): number =>
  lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;

/** The length of `bytes` without a UTF-8 sequence that the end cuts short. */
export function wholeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    if (sequenceLength(bytes[bytes.length - back]!) > back) return bytes.length - back;
  }
  return bytes.length;
}

function decodeUtf8(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  // This way round takes less than half the time of V8's own decoder.
  if (isUtf8(bytes)) return transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
  return bytes.toString('latin1').replace(/[\xc0-\xff][\x80-\xbf]{0,3}|[\x80-\xbf]/g, (run) => {
    const runBytes = Buffer.from(run, 'latin1');
    const sequence = runBytes.subarray(0, sequenceLength(runBytes[0]!));
    const valid = isUtf8(sequence) ? sequence.length : 0;
    return (
      runBytes.toString('utf8', 0, valid) + [...runBytes.subarray(valid)].map(markFor).join('')
    );
  });
}

/** Holds back the bytes of a character that is cut by the end of a chunk. */
function carrying(
  wholeLength: (bytes: Buffer) => number,
  decode: (bytes: Buffer) => string,
): Decoder {
  let carried: Buffer = Buffer.alloc(0);
  return {
    write(chunk) {
      const bytes = carried.length ? Buffer.concat([carried, chunk]) : chunk;
      const length = wholeLength(bytes);
      carried = Buffer.from(bytes.subarray(length));
      return decode(bytes.subarray(0, length));
    },
    end: () => [...carried].map(markFor).join(''),
  };
}

function utf8Decoder(): Decoder {
  return {
    ...carrying(wholeUtf8Length, decodeUtf8),
    // Node counts a lone surrogate as three bytes; here it stands for one.
    byteLength: (text) =>
      Buffer.byteLength(text.isWellFormed() ? text : text.replace(EVERY_UNDECODABLE, '?')),
  };
}

function utf16Decoder(bigEndian: boolean): Decoder {
  const wholeLength = (bytes: Buffer): number => {
    const even = bytes.length & ~1;
    const highByte = bytes[even - (bigEndian ? 2 : 1)] ?? 0;
    return highByte >= 0xd8 && highByte <= 0xdb ? even - 2 : even;
  };
  return {
    ...carrying(wholeLength, (bytes) =>
      (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le'),
    ),
    byteLength: (text) => text.length * 2,
  };
}

const isSingleByte = remembering((encoding: string) =>
  Array.from({ length: 256 }, (_, byte) =>
    iconv.getDecoder(encoding as iconv.Encoding).write(Buffer.of(byte)),
  ).every((character) => character.length === 1),
);

function singleByteDecoder(encoding: string): Decoder {
  return {
    write(bytes) {
      return iconv
        .decode(bytes, encoding as iconv.Encoding)
        .replace(/\ufffd/g, (_, index: number) => markFor(bytes[index]!));
    },
    end: () => '',
    byteLength: (text) => text.length,
  };
}

function multiByteDecoder(encoding: string): Decoder {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  // iconv-lite does not say which bytes failed, so the mark is a lone surrogate that is no byte.
  const mark = (text = ''): string => text.replaceAll('\ufffd', '\udffd');
  return {
    write: (bytes) => mark(decoder.write(Buffer.from(bytes))),
    end: () => mark(decoder.end()),
  };
}
