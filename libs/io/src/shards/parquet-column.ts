// One column of single values in a Parquet file. Beside its values, it has two numbers for each place:
// the definition level says how much of the path to the value exists, and the repetition level says in
// which of the arrays on that path a new item starts.
import { PageValues } from './page-values';
import type { Slabs } from './slabs';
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

/** Small enough for the processor's cache, large enough to make a page's header vanish. */
const PAGE_BYTES = 64 << 10;

/** Stands for a value whose path ends early, at a NULL or an empty array. */
export class Gap {
  constructor(readonly definition: number) {}
}

/** The levels of one page, as runs of equal ones. A schema is too shallow for a level above 255. */
class Levels {
  readonly runs: number[] = [];
  private level = 0;
  private length = 0;

  add(level: number, times: number): void {
    if (times === 0) return;
    if (level !== this.level) this.endRun();
    this.level = level;
    this.length += times;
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

function areTexts(values: unknown[]): values is string[] {
  let index = 0;
  while (index < values.length && typeof values[index] === 'string') index++;
  return index === values.length;
}

export class ParquetColumn {
  readonly pages: Buffer[] = [];
  private readonly type: number;
  private readonly isExact: boolean;
  private readonly values = new PageValues();
  private readonly repetitions = new Levels();
  private readonly definitions = new Levels();
  private places = 0;
  private placesInPages = 0;
  private bytesInPages = 0;

  /** @param definition The level of a value that is there. */
  constructor(
    private readonly path: string[],
    fieldType: string,
    private readonly definition: number,
    private readonly slabs: Slabs,
  ) {
    this.type = fieldType === 'FLOAT' ? DOUBLE : BYTE_ARRAY;
    this.isExact = ['INTEGER', 'NUMERIC', 'BIGNUMERIC', 'BOOLEAN'].includes(fieldType);
  }

  get bytes(): number {
    const levels = this.repetitions.runs.length + this.definitions.runs.length;
    return this.bytesInPages + levels + this.values.length;
  }

  /** What the file's schema says of its type. */
  get schema(): Struct {
    return this.type === DOUBLE ? { 1: DOUBLE } : { 1: BYTE_ARRAY, 6: UTF8 };
  }

  /**
   * @param places Values and gaps. It overwrites them.
   * @param repetitions One for each place, inside an array.
   */
  add(places: unknown[], repetitions?: readonly number[]): void {
    this.places += places.length;
    repetitions?.forEach((level) => this.repetitions.add(level, 1));
    const values = this.withoutGaps(places);
    if (this.type === DOUBLE) this.values.addDoubles(values as number[]);
    else if (areTexts(values)) this.values.addTexts(values);
    else if (this.isExact) this.values.addExactNumbers(values);
    else this.values.addTexts(values.map(String));
    if (this.bytes - this.bytesInPages >= PAGE_BYTES) this.endPage();
  }

  endPage(): void {
    if (this.places === this.placesInPages) return;
    const repetitions = this.repetitions.take();
    const isInArray = repetitions[1]!.length > 0;
    const parts = [
      ...(isInArray ? repetitions : []),
      ...this.definitions.take(),
      this.values.take(),
    ];
    const size = parts.reduce((total, { length }) => total + length, 0);
    const header = thrift({
      1: DATA_PAGE,
      2: size,
      3: size,
      5: { 1: this.places - this.placesInPages, 2: PLAIN, 3: RLE, 4: RLE },
    });
    this.pages.push(this.slabs.keep([Buffer.from(header), ...parts]));
    this.bytesInPages += header.length + size;
    this.placesInPages = this.places;
  }

  /** Notes the definition level of each place, and keeps those with a value. */
  private withoutGaps(places: unknown[]): unknown[] {
    let [kept, noted] = [0, 0];
    for (let index = 0; index < places.length; index++) {
      const place = places[index];
      if (typeof place !== 'object' || !(place instanceof Gap)) {
        if (kept++ < index) places[kept - 1] = place;
        continue;
      }
      this.definitions.add(this.definition, kept - noted);
      this.definitions.add(place.definition, 1);
      noted = kept;
    }
    this.definitions.add(this.definition, kept - noted);
    return kept < places.length ? places.slice(0, kept) : places;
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
