import type { Parameter } from './pipeline';

/** The flags that every run has, whatever its pipeline. */
export const RUN_PARAMETERS: Parameter[] = [
  {
    name: 'schemas',
    type: 'text',
    help: 'The catalog folder. Left out: the nearest schemas/ upward, else the one in the package.',
  },
  {
    name: 'warehouse',
    type: 'text',
    help: 'A DuckDB file. Left out: .headrace/warehouse.duckdb beside the nearest catalog.',
  },
  {
    name: 'runner',
    type: 'choice',
    choices: ['local'],
    default: 'local',
    help: 'What runs the pipeline.',
  },
];
