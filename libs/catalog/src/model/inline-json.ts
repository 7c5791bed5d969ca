/** A flat object on one line, spaced as a person would type it. */
export const inlineJson = (object: object): string =>
  `{ ${Object.entries(object)
    .map(([key, value]) => `"${key}": ${JSON.stringify(value)}`)
    .join(', ')} }`;
