import { count } from '@headrace/base';
import { type Markup, markup } from './markup';

const UNITS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000 };

export const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export const day = (iso: string): string => iso.slice(0, 10);

export const minute = (iso: string): string => `${day(iso)} ${iso.slice(11, 16)} UTC`;

export const time = (iso: string, shown = minute): Markup =>
  markup`<time datetime="${iso}">${shown(iso)}</time>`;

/** In the largest unit that is exact. Undefined stays so, for a setting that is left out. */
export function duration(ms: number | undefined): string | undefined {
  if (ms === undefined) return undefined;
  const [unit, size] = Object.entries(UNITS).find(([, size]) => ms % size === 0) ?? [];
  return unit && size ? count(ms / size, unit) : count(ms, 'millisecond');
}
