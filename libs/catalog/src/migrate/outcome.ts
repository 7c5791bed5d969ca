import { afterCarrying } from '../model/carried';
import type { Field, Table } from '../model/table';
import { isTemporaryColumn, movesOf } from './moves';

/** The columns of `stored` once its steps have run, so that what is left can be judged beforehand. */
export const migratedFields = (stored: Table, wanted: Table, drops: readonly string[]): Field[] =>
  afterCarrying(stored, movesOf(stored, wanted)).fields.filter(
    ({ name }) => !isTemporaryColumn(name) && !drops.includes(name),
  );
