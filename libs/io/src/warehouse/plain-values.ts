/** A number where a double holds it exactly, and text otherwise. */
export function plainInteger(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
