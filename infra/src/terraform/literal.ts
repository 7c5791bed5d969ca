// Terraform reads every string in its JSON as a template, and CDKTF first looks for its own tokens
// in it. These functions make a user's text arrive as it was written.

/** CDKTF's tokens, its numbers that stand for tokens, and what doubling would make ambiguous. */
const BEYOND_DOUBLING = /TfToken|e\+289|\$\$\{|%%\{/;

export function literal<Text extends string | undefined>(text: Text): Text {
  if (text === undefined) return text;
  if (BEYOND_DOUBLING.test(text)) {
    return `\${base64decode("${Buffer.from(text).toString('base64')}")}` as Text;
  }
  return text.replace(/([$%])\{/g, (opener, sign: string) => sign + opener) as Text;
}

/** JSON has escapes of its own, which neither tool looks into. */
export function jsonLiteral(value: unknown): string {
  return JSON.stringify(value).replace(
    /[$%](?=\{)|T(?=fToken)|\+(?=289)/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}
