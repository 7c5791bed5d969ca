// One column of single values in a Parquet file. Beside its values, it has two numbers for each place:
// the definition level says how much of the path to the value exists, and the repetition level says in
// which of the arrays on that path a new item starts.
import { putDouble, putExactNumber, putText, valuesUpTo } from './page-values';
import { type Struct, thrift, varint } from './thrift';

// The numbers that are keys below are field ids in parquet.thrift. These are values of its enums.
const [DOUBLE, BYTE_ARRAY] = [5, 6];
const [PLAIN, RLE] = [0, 3];
const [UTF8, UNCOMPRESSED, DATA_PAGE] = [0, 0, 0];

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** The levels of one page, as runs of equal ones. A schema is too shallow for a level above 255. */
class Levels {
  private runs: number[] = [];
  private level = 0;
  private length = 0;

  add(level: number): void {
    if (level !== this.level) this.endRun();
    this.level = level;
    this.length++;
  }

  take(): Buffer[] {
    this.endRun();
    const runs = Buffer.from(this.runs.splice(0));
    return [uint32(runs.length), runs];
  }

  private endRun(): void {
    if (this.length > 0) varint(this.length * 2, this.runs).push(this.level);
    this.length = 0;
  }
}

const putAsText = (value: unknown, at: number): number =>
  putText(typeof value === 'string' ? value : String(value), at);

export class ParquetColumn {
  readonly pages: Buffer[] = [];
  bytes = 0;
  private readonly type: number;
  private readonly put: (value: never, at: number) => number;
  private readonly repetitions: Levels | undefined;
  private readonly definitions = new Levels();
  private places = 0;
  private placesInPages = 0;
  private end = 0;

  constructor(
    private readonly path: string[],
    fieldType: string,
    isInArray: boolean,
  ) {
    const isExact = ['INTEGER', 'NUMERIC', 'BIGNUMERIC'].includes(fieldType);
    this.type = fieldType === 'FLOAT' ? DOUBLE : BYTE_ARRAY;
    this.put = this.type === DOUBLE ? putDouble : isExact ? putExactNumber : putAsText;
    this.repetitions = isInArray ? new Levels() : undefined;
  }

  /** What the file's schema says of its type. */
  get schema(): Struct {
    return this.type === DOUBLE ? { 1: DOUBLE } : { 1: BYTE_ARRAY, 6: UTF8 };
  }

  /** @param value Null where the path ends early. */
  add(value: unknown, repetition: number, definition: number): void {
    this.places++;
    this.repetitions?.add(repetition);
    this.definitions.add(definition);
    if (value !== null) this.end = this.put(value as never, this.end);
  }

  /** Call it before adding to any other column: they all write their values in one place. */
  endPage(): void {
    const levels = [...(this.repetitions?.take() ?? []), ...this.definitions.take()];
    const size = levels.reduce((total, { length }) => total + length, this.end);
    const header = thrift({
      1: DATA_PAGE,
      2: size,
      3: size,
      5: { 1: this.places - this.placesInPages, 2: PLAIN, 3: RLE, 4: RLE },
    });
    this.pages.push(Buffer.concat([Buffer.from(header), ...levels, valuesUpTo(this.end)]));
    this.bytes += header.length + size;
    [this.placesInPages, this.end] = [this.places, 0];
  }

  /** What the file's footer says of its pages, which begin at the byte `start`. */
  chunk(start: bigint): Struct {
    const size = BigInt(this.bytes);
    return {
      2: start,
      3: {
        1: this.type,
        2: [PLAIN, RLE],
        3: this.path,
        4: UNCOMPRESSED,
        5: BigInt(this.places),
        6: size,
        7: size,
        9: start,
      },
    };
  }
}
