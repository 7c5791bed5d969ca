export const HEADER = 'source_address;source_city;target_address;target_city\n';

const row = (n: number): string =>
  n % 100
    ? `${n} Mill Rd;${n % 3 ? 'Troy' : `Town ${n % 5000}`};"${n * 7}\nMill Road";Tory\n`
    : `broken ${n}\n`;

/** A file whose rows span two lines each. One in a hundred is broken. */
export const pairs = (rows: number, first = 0): string =>
  HEADER + Array.from({ length: rows }, (_, n) => row(first + n)).join('');
