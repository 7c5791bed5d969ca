const plainTrace = (error: Error, calls: NodeJS.CallSite[]): string =>
  [error, ...calls].join('\n    at ');

/**
 * CDKTF has a whole stack trace formatted for each reference that it makes, through source maps if
 * they are on. It asks with a plain object, so a real error keeps its trace.
 */
export function withoutTraces<T>(work: () => T): T {
  const before = Error.prepareStackTrace;
  Error.prepareStackTrace = (error, calls) =>
    error instanceof Error ? (before ?? plainTrace)(error, calls) : '';
  try {
    return work();
  } finally {
    Error.prepareStackTrace = before;
  }
}
