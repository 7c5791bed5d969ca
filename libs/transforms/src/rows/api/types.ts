// How types flow through a pipeline. Where rows do not fit, the type that the compiler prints says why.
import type { Decimal } from '@headrace/formats';

export type Simplify<T> = { [Key in keyof T]: T[Key] } & {};

/** The columns of any member of a union. */
type AnyColumn<T> = T extends unknown ? keyof T : never;
type ValueIn<T, Key, IfLacking = undefined> = T extends unknown
  ? Key extends keyof T
    ? T[Key]
    : IfLacking
  : never;

export type Column<T> = keyof T & string;

/** The columns whose values, unless NULL, are of this type. */
export type ColumnOf<T, Value> = {
  [Key in Column<T>]: NonNullable<T[Key]> extends Value ? Key : never;
}[Column<T>];

/** One row type for rows of several. A column that some of them lack is NULL there. */
export type Merged<T> = { [Key in AnyColumn<T>]: ValueIn<T, Key, null> } & {};

type WritableValue<Value> = Value extends bigint
  ? bigint | number
  : Value extends Decimal
    ? Decimal | bigint | string
    : Value extends (infer Item)[]
      ? readonly WritableValue<Item>[]
      : Value extends object
        ? Writable<Value>
        : Value;

type MayBeLeftOut<Table> = {
  [Key in keyof Table]: null extends Table[Key] ? Key : [] extends Table[Key] ? Key : never;
}[keyof Table];

/** What a table takes. An INTEGER may be a number, a NUMERIC text, and a NULL left out. */
export type Writable<Table> = Simplify<
  { [Key in Exclude<keyof Table, MayBeLeftOut<Table>>]: WritableValue<Table[Key]> } & {
    [Key in MayBeLeftOut<Table>]?: WritableValue<Table[Key]> | null;
  }
>;

/** Adds nothing to a type if `Culprits` is empty, and otherwise makes it impossible. */
type Unless<Message extends string, Culprits> = [Culprits] extends [never]
  ? unknown
  : Record<Message, Culprits>;

type Misfits<T, Table> = {
  [Key in keyof Table]-?: ValueIn<T, Key> extends Table[Key] ? never : Key;
}[keyof Table];

/** A merge may leave a column out altogether. */
type Kept<Table, T, Write> = [Write] extends ['merge'] ? Exclude<keyof Table, AnyColumn<T>> : never;

export type Takes<Table, T, Write> = string extends keyof Table
  ? unknown
  : Unless<'the table has no such column', Exclude<AnyColumn<T>, keyof Table>> &
      Unless<
        'this column is missing, may be NULL, or has another type',
        Exclude<Misfits<T, Writable<Table>>, Kept<Table, T, Write>>
      >;

type Kind<Value> = Value extends number | bigint | Decimal
  ? number
  : Value extends string
    ? string
    : Value extends boolean
      ? boolean
      : Value;

/** The columns of `Right` that can equal this value. */
type Comparable<Value, Right> = {
  [Key in Column<Right>]: Kind<NonNullable<Right[Key]>> extends Kind<NonNullable<Value>>
    ? Key
    : never;
}[Column<Right>];

export type SharedKey<Left, Right> = {
  [Key in Column<Left>]: Key extends Comparable<Left[Key], Right> ? Key : never;
}[Column<Left>];

export type KeyPairs<Left, Right> = { [Key in Column<Left>]?: Comparable<Left[Key], Right> };

/** The keys that have one name on both sides, and so appear once in a joined row. */
export type NamedAlike<On> = On extends string
  ? On
  : On extends readonly (infer Key)[]
    ? Key
    : { [Key in keyof On]: On[Key] extends Key ? Key : never }[keyof On];

export type Clashes<Left, Right, On> = Exclude<keyof Left & keyof Right, NamedAlike<On>>;
