// The plainest Parquet there is: columns of doubles or text, one page for each batch, and no
// compression. DuckDB casts the text as it loads. Parquet libraries allocate for every string, and a
// shard that lives for seconds needs none of what they add.
import type { Field } from '@headrace/catalog';
import { uint32 } from './parquet-column';
import { type Layout, memberLayout } from './parquet-layout';
import type { Shard } from './shard';
import { thrift } from './thrift';

const MAGIC = Buffer.from('PAR1');

/** Its columns are named by their place: c0, c1 and so on. */
export class ParquetShard implements Shard {
  readonly extension = 'parquet';
  private readonly schema: Layout['schema'];
  private readonly leaves: Layout['leaves'];
  private rows = 0;

  constructor(table: string, fields: readonly Field[]) {
    const layouts = fields.map((field, index) =>
      memberLayout(field, { owner: table, path: [`c${index}`], definition: 0, arrays: 0 }),
    );
    // The numbers that are keys, here and below, are field ids in parquet.thrift.
    this.schema = [{ 4: 'shard', 5: fields.length }, ...layouts.flatMap(({ schema }) => schema)];
    this.leaves = layouts.flatMap(({ leaves }) => leaves);
  }

  get bytes(): number {
    return this.leaves.reduce((total, { column }) => total + column.bytes, 0);
  }

  add(rows: readonly object[]): void {
    if (rows.length === 0) return;
    for (const { column, add } of this.leaves) {
      for (const row of rows) add(row, 0);
      column.endPage();
    }
    this.rows += rows.length;
  }

  finish(): Uint8Array[] {
    const rows = BigInt(this.rows);
    let end = MAGIC.length;
    const chunks = this.leaves.map(({ column }) => {
      const start = BigInt(end);
      end += column.bytes;
      return column.chunk(start);
    });
    const rowGroup = { 1: chunks, 2: BigInt(this.bytes), 3: rows };
    const footer = Buffer.from(thrift({ 1: 1, 2: this.schema, 3: rows, 4: [rowGroup] }));
    return [
      MAGIC,
      ...this.leaves.flatMap(({ column }) => column.pages),
      footer,
      uint32(footer.length),
      MAGIC,
    ];
  }
}
