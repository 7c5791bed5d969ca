import type { Load } from './warehouse';

/** Whether a load is of rejected rows. */
export const holdsErrors = ({ columns }: Load): boolean =>
  ['error', 'line'].every((wanted) => columns.some(({ name }) => name === wanted));
