import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { camelCase, type Parameter, parameterValue } from '@headrace/catalog';
import { configSchema } from './config-schema';

const PARAMETERS: Parameter[] = [
  ...(['switch', 'count', 'percent', 'text', 'csv'] as const).map((type) => ({
    name: type,
    type,
    help: '',
  })),
  { name: 'choice', type: 'choice', choices: ['Point', '.', '1', 'true'], help: '' },
];

const validator = (parameters: Parameter[]) =>
  new Ajv({ strict: true }).compile(configSchema(parameters));

function isTaken(parameter: Parameter, value: unknown) {
  try {
    return value === null || parameterValue(parameter, value, '') !== undefined;
  } catch {
    return false;
  }
}

it.each(PARAMETERS)('takes exactly the values that the command takes for a $type', (parameter) => {
  const validate = validator(PARAMETERS);
  const values = [
    ...[null, true, false, 0, 1, 2, 0.5, -1, 100, 101, 1e9, [], ['a'], {}],
    ...['', 'x', 'YES', 'no', 'True', '0', '1', '04', '12', 'point', 'POINT', '.', 'points'],
    ...['5%', '5 %', '.5', '5.', '100.0', '100.5', '007', '%'],
  ];
  expect(values.filter((value) => validate({ [parameter.name]: value }))).toEqual(
    values.filter((value) => isTaken(parameter, value)),
  );
});

it.each([1, 7, 10, 99, 100, 65_535])('takes a count up to %i, as the command does', (maximum) => {
  const parameter: Parameter = { name: 'port', type: 'count', maximum, help: '' };
  const validate = validator([parameter]);
  const near = [0, 10, 100, 1000, 10_000].flatMap((by) => [maximum - by, maximum + by + 1]);
  for (const count of [1, 9, 99_999, ...near]) {
    const isAllowed = count >= 1 && count <= maximum;
    for (const port of [count, String(count)])
      expect([validate({ port }), isTaken(parameter, port)]).toEqual([isAllowed, isAllowed]);
  }
});

it('takes exactly the keys that the command takes', () => {
  const name = 'ab-c-2';
  const validate = validator([{ name, type: 'text', help: '' }]);
  const gap = fc.constantFrom('', '-', '_', '__', ' ');
  const keys = fc.tuple(fc.constantFrom('ab', 'Ab'), gap, fc.constantFrom('c', 'C', 'd'), gap);
  fc.assert(
    fc.property(keys, (parts) => {
      const key = `${parts.join('')}2`;
      expect(validate({ $schema: 'x', [key]: 'a' })).toBe(camelCase(key) === camelCase(name));
      expect(validate({ [key]: true })).toBe(false);
    }),
    { numRuns: 500 },
  );
});

it('takes the choices of every command that has the flag', () => {
  const validate = validator(
    ['csv', 'text'].map((choice) => ({
      name: 'format',
      type: 'choice',
      choices: [choice],
      help: '',
    })),
  );
  expect(['csv', 'text', 'xml'].map((format) => validate({ format }))).toEqual([true, true, false]);
});
