import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFileRegistry, fromBinary, fromJson, toBinary, toJson } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import type { DescMessage, DescMethod, JsonValue, Message } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { messageOf, UserError } from '@headrace/base';
import { FILES, installAnalyser } from './install';
import { Breakdown, Machine } from './machine';

const NESTING = { recursionLimit: 100_000 };

/** A message's bytes without the field at `path`. */
function without(bytes: Uint8Array, type: DescMessage, [name, ...rest]: string[]): Uint8Array {
  const field = type.fields.find(({ jsonName }) => jsonName === name)!;
  const [reader, writer] = [new BinaryReader(bytes), new BinaryWriter()];
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    if (number !== field.number) writer.tag(number, wireType).raw(reader.skip(wireType, number));
    else if (rest.length === 0) reader.skip(wireType, number);
    else writer.tag(number, wireType).bytes(without(reader.bytes(), field.message!, rest));
  }
  return writer.finish();
}

/** ZetaSQL, the front end of BigQuery's SQL. Its methods are those of `local_service.proto`. */
export class Analyser {
  private readonly machine: Machine;
  private readonly methods: Map<string, DescMethod>;

  constructor(folder: string) {
    this.machine = new Machine(readFileSync(join(folder, FILES.module)), join(folder, FILES.zones));
    const files = fromBinary(
      FileDescriptorSetSchema,
      readFileSync(join(folder, FILES.descriptors)),
    );
    const service = createFileRegistry(files).getService(
      'zetasql.local_service.ZetaSqlLocalService',
    );
    this.methods = new Map(service!.methods.map((method) => [method.name, method]));
  }

  /** Goes up whenever what was registered is lost. */
  get breakdowns(): number {
    return this.machine.breakdowns;
  }

  /**
   * Takes and gives protobuf's JSON form. Throws a `Refusal` or a `Breakdown`.
   * @param unwanted The path of a large field of the response, which is then not decoded.
   */
  call<Response>(method: string, request: object, unwanted?: string[]): Response {
    const { output } = this.methods.get(method)!;
    return this.read(method, request, (message) => toJson(output, message) as Response, unwanted);
  }

  /** As `call`, for a reader that needs the response's message types. */
  read<Result>(
    method: string,
    request: object,
    reader: (response: Message) => Result,
    unwanted?: string[],
  ): Result {
    const { input, output } = this.methods.get(method)!;
    const bytes = toBinary(input, fromJson(input, request as JsonValue, NESTING));
    const response = this.machine.send(method, bytes);
    try {
      return reader(
        fromBinary(output, unwanted ? without(response, output, unwanted) : response, NESTING),
      );
    } catch (error) {
      throw error instanceof RangeError ? new Breakdown(error.message) : error;
    }
  }
}

let opened: Promise<Analyser> | undefined;

/** The process's one analyser. The first call on a machine fetches it. */
export function openAnalyser(): Promise<Analyser> {
  return (opened ??= installAnalyser().then((folder) => {
    try {
      return new Analyser(folder);
    } catch (error) {
      throw new UserError(
        `The SQL analyser in ${folder} does not load: ${messageOf(error)}. Delete it, and it will be fetched again.`,
      );
    }
  }));
}
