// The plainest Parquet there is: columns of doubles or text, without
// compression. DuckDB casts the text as it loads. Parquet libraries allocate for every string, and a
// shard that lives for seconds needs none of what they add.
import type { Field } from '@headrace/catalog';
import { uint32 } from './parquet-column';
import { type Layout, membersLayout } from './parquet-layout';
import type { Shard } from './shard';
import { Slabs } from './slabs';
import { thrift } from './thrift';

const MAGIC = Buffer.from('PAR1');

/** Its columns are named by their place: c0, c1 and so on. */
export class ParquetShard implements Shard {
  readonly extension = 'parquet';
  private readonly layout: Layout<readonly unknown[]>;
  private readonly slabs = new Slabs();
  private rows = 0;

  constructor(
    table: string,
    private readonly fields: readonly Field[],
  ) {
    const place = { owner: table, definition: 0, arrays: 0, slabs: this.slabs };
    this.layout = membersLayout(fields, place, (_, index) => [`c${index}`]);
  }

  get bytes(): number {
    return this.layout.columns.reduce((total, { bytes }) => total + bytes, 0);
  }

  add(rows: readonly object[]): void {
    this.layout.add(rows);
    this.rows += rows.length;
  }

  finish(): Uint8Array[] {
    const rows = BigInt(this.rows);
    let end = MAGIC.length;
    const chunks = this.layout.columns.map((column) => {
      column.endPage();
      const start = BigInt(end);
      end += column.bytes;
      return column.chunk(start);
    });
    // The numbers that are keys are field ids in parquet.thrift.
    const schema = [{ 4: 'shard', 5: this.fields.length }, ...this.layout.schema];
    const rowGroup = { 1: chunks, 2: BigInt(this.bytes), 3: rows };
    const footer = Buffer.from(thrift({ 1: 1, 2: schema, 3: rows, 4: [rowGroup] }));
    return [
      MAGIC,
      ...this.layout.columns.flatMap(({ pages }) => pages),
      footer,
      uint32(footer.length),
      MAGIC,
    ];
  }

  release(): void {
    this.slabs.release();
  }
}
