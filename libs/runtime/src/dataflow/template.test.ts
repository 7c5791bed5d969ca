import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { imageOfTemplate } from './template';

const imageOf = (spec) => imageOfTemplate(`${scratch({ spec })}/spec`, {});

it('takes the workers’ image from the published template', async () => {
  expect(await imageOf({ image: 'i@sha256:1' })).toBe('i@sha256:1');
  await expect(imageOfTemplate(`${scratch()}/spec`, {})).rejects.toThrow('There is no template');
});

it.each(['', '<html>', 'null', '{}', '{"image": 1}'])('refuses the template %j', (spec) =>
  expect(imageOf(spec)).rejects.toThrow('is not a template that names an image. Deploy'),
);
