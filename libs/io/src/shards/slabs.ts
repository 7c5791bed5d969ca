const SLAB_BYTES = 1 << 20;
/** As much as a shard takes. */
const MOST_SPARE = 20;

/** Those of shards that have been written. */
const spare: Buffer[] = [];

/** Memory for a shard's pages. New buffers for each shard would set off many full garbage collections. */
export class Slabs {
  private readonly taken: Buffer[] = [];
  private free: Buffer = Buffer.alloc(0);

  /** A copy of the parts, one after the other. */
  keep(parts: readonly Uint8Array[]): Buffer {
    const length = parts.reduce((total, part) => total + part.length, 0);
    if (length > SLAB_BYTES) return Buffer.concat(parts);
    if (length > this.free.length)
      this.taken.push((this.free = spare.pop() ?? Buffer.allocUnsafe(SLAB_BYTES)));
    const copy = this.free.subarray(0, length);
    this.free = this.free.subarray(length);
    let end = 0;
    for (const part of parts) {
      copy.set(part, end);
      end += part.length;
    }
    return copy;
  }

  /** From then on another shard may overwrite the copies. */
  release(): void {
    this.free = Buffer.alloc(0);
    spare.push(...this.taken.splice(0).slice(0, MOST_SPARE - spare.length));
  }
}
