/** Text as a regular expression that matches just that, in JavaScript with any flag, Java and RE2. */
export const literalPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
