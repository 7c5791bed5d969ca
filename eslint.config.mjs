import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import typescript from 'typescript-eslint';
import { noImportCircles } from './tools/lint/no-import-circles.mjs';

/** Which layers each layer may import. A project names its layer in its `tags`. */
const layers = {
  base: [],
  catalog: ['base'],
  io: ['base', 'catalog'],
  formats: ['base', 'catalog', 'io'],
  views: ['base', 'catalog', 'io', 'formats'],
  site: ['base', 'catalog', 'io', 'views'],
  runtime: ['base', 'catalog', 'io', 'formats', 'views'],
  transforms: ['base', 'catalog', 'io', 'formats', 'views', 'runtime'],
  app: ['base', 'catalog', 'io', 'formats', 'views', 'site', 'runtime', 'transforms'],
  infra: ['base', 'catalog', 'io', 'views'],
  tools: ['base', 'catalog', 'io', 'formats', 'views', 'site', 'runtime', 'transforms', 'tools'],
};

const boundaries = (allow) => [
  'error',
  {
    allow,
    depConstraints: Object.entries(layers).map(([layer, imports]) => ({
      sourceTag: `layer:${layer}`,
      onlyDependOnLibsWithTags: imports.map((name) => `layer:${name}`),
    })),
  },
];

/** The folders of libs/catalog. Each may import only those before it. */
const catalogLayers = ['model', 'read', 'check', 'migrate', 'diff', 'report'];

const catalogOrder = catalogLayers.map((layer, index) => ({
  files: [`libs/catalog/src/${layer}/**/*.ts`],
  ignores: ['**/*.test.ts'],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(src/)?(${[...catalogLayers.slice(index + 1), 'index'].join('|')})(/|$)`,
            message: `The catalog's layers are ${catalogLayers.join(' <- ')}. Each uses only those on its left.`,
          },
        ],
      },
    ],
  },
}));

export default typescript.config(
  { ignores: ['dist', '.nx', '.headrace', '**/cdktf.out', 'tools/workspace/released'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    plugins: { '@nx': nx, headrace: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      '@nx/enforce-module-boundaries': boundaries([]),
      'headrace/no-import-circles': 'error',
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_' },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['**/*.{test,test-util}.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      // Indexing inside a checked loop bound is the one use; the compiler cannot follow it.
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['libs/runtime/src/sdk/internals.ts', '**/*.test-util.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^apache-beam',
              message: 'Only sdk/internals.ts in libs/runtime imports the Beam SDK.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['apps/**/*.ts', 'infra/**/*.ts', 'tools/**/*.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { name: '@headrace/runtime/internal', message: 'Only libs/transforms may use this.' },
      ],
    },
  },
  catalogOrder,
  {
    files: ['**/*.{test,test-util}.ts'],
    rules: { '@nx/enforce-module-boundaries': boundaries(['@headrace/test-support']) },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: { process: 'readonly' } } },
);
