export { decoderFor, encodingNamed, showUndecodable } from './decoders';
export { EncodingSurvey, markedEncoding } from './encoding';
export { explainFileError, isUserError, messageOf, UsageError, UserError } from './errors';
export { countLineBreaks, LINE_BREAK } from './lines';
export { decodeText, readTextFile } from './text-file';
export { characters, count, didYouMean, listOf, printable, quote, shorten } from './words';
export { runMain } from './run-main';
export { freePort, type Service, startService } from './service';
export { cachedTool, runTool } from './tool-cache';
