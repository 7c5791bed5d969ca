export { blameAuthor, showValue } from './author-fault';
export { Bundles } from './bundles/bundles';
export { loadBundle, threadSource } from './bundles/code-cache';
export type { BuildRecord } from './bundles/freshness';
export { decoderFor, encodingNamed, showUndecodable } from './decoders';
export { digestOf } from './digest';
export { type EncodingFindings, EncodingSurvey, encodingVerdict, markedEncoding } from './encoding';
export {
  explainFileError,
  explanationOf,
  isUserError,
  messageOf,
  unlessUserError,
  UsageError,
  UserError,
} from './errors';
export { isPlainFile, writeWhole } from './files';
export { countLineBreaks, LINE_BREAK } from './lines';
export { isObject } from './objects';
export { literalPattern } from './patterns';
export { remembering } from './remembering';
export { runMain } from './run-main';
export { freePort, type Service, startService } from './service';
export { authorsLine } from './source-lines';
export { decodeText, readTextFile, withFileBytes } from './text-file';
export { cachedTool, pythonTool, runTool } from './tool-cache';
export { characters, count, didYouMean, figure, listOf, printable, quote, shorten } from './words';
