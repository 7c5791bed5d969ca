/** HTML or SVG that is safe to send. Only `markup` makes it, so a plain string is always text. */
class Markup {
  constructor(readonly text: string) {}
}
export type { Markup };

/** `undefined` and `false` show nothing, so that a condition can stand in a template. */
export type Content = Markup | string | number | undefined | false | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === undefined || content === false) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]!);
}

const compacted = new WeakMap<TemplateStringsArray, string[]>();

/** A template's own line breaks are for its reader. One before a word stands for a space. */
function compact(template: TemplateStringsArray): string[] {
  const parts = template.map((part) => part.replace(/\n *(?=\w)/g, ' ').replace(/\n */g, ''));
  compacted.set(template, parts);
  return parts;
}

/** A template whose values are escaped, for use between tags and in quoted attributes. */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  const parts = compacted.get(template) ?? compact(template);
  return new Markup(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

export const isEmpty = (content: Content): boolean =>
  Array.isArray(content) ? content.every(isEmpty) : content !== 0 && !content;
