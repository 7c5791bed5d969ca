import { expect, it } from 'vitest';
import { markup } from './markup';

it('escapes values once, however templates and lists nest', () => {
  const inner = markup`<b title="${`"'`}">${'<&>'}</b>`;
  expect(markup`<p>${[inner, ['&', 0]]}${undefined}${false}</p>`.text).toBe(
    '<p><b title="&quot;&#39;">&lt;&amp;&gt;</b>&amp;0</p>',
  );
});

it("drops the template's own line breaks, and keeps those of a value", () => {
  const { text } = markup`
    <pre id="a"
      class="b">
      ${'one\n  two'}
    </pre>`;
  expect(text).toBe('<pre id="a" class="b">one\n  two</pre>');
});
