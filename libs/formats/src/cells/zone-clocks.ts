// The offsets of IANA zones, from the rules that Node carries.
import { remembering } from '@headrace/base';

export const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const MOST_REMEMBERED = 50_000;

/** The offsets, in milliseconds, at which a zone's clocks show a time: none, one or two. */
export type Clock = (shown: number) => number[];

function clockFor(format: Intl.DateTimeFormat): Clock {
  const offsetAt = (moment: number): number => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-+−])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(moment)) ?? [];
    const size = Number(hours) * HOUR + Number(minutes) * 60_000 + Number(seconds) * 1000;
    return sign && sign !== '+' ? -size : size;
  };
  // Asking is slow, and on most days there is only one answer.
  const offsetsNear = remembering(
    (day: number) => [...new Set([-1, 0, 1, 2].map((step) => offsetAt((day + step) * DAY)))],
    MOST_REMEMBERED,
  );
  return (shown) => {
    const offsets = offsetsNear(Math.floor(shown / DAY));
    if (offsets.length === 1) return offsets;
    return offsets.filter((offset) => offsetAt(shown - offset) === offset);
  };
}

/** Undefined for a name that is not known. */
export const clockOf: (zone: string) => Clock | undefined = remembering((timeZone: string) => {
  try {
    return clockFor(new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}, MOST_REMEMBERED);
