/**
 * CDKTF has a whole stack trace formatted for each reference that it makes, through source maps if
 * they are on. An error that `work` throws keeps its trace, which is formatted when it is first read.
 */
export function withoutTraces<T>(work: () => T): T {
  const format = Error.prepareStackTrace;
  Error.prepareStackTrace = () => '';
  try {
    return work();
  } finally {
    Error.prepareStackTrace = format;
  }
}
