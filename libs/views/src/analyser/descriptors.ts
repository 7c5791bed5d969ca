import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { protoCamelCase } from '@bufbuild/protobuf/reflect';
import * as wkt from '@bufbuild/protobuf/wkt';

const WELL_KNOWN = [
  wkt.file_google_protobuf_any,
  wkt.file_google_protobuf_descriptor,
  wkt.file_google_protobuf_duration,
  wkt.file_google_protobuf_empty,
  wkt.file_google_protobuf_timestamp,
  wkt.file_google_protobuf_wrappers,
];

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** The bytes that the inside of a Python `b'...'` stands for. */
function pythonBytes(literal: string): Buffer {
  const text = literal.replace(/\\(x[\da-f]{2}|[0-7]{1,3}|.)/g, (_, code: string) => {
    if (code.startsWith('x')) return String.fromCharCode(parseInt(code.slice(1), 16));
    return /^[0-7]/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code);
  });
  return Buffer.from(text, 'latin1');
}

function addJsonNames({ field, nestedType }: wkt.DescriptorProto): void {
  for (const each of field) each.jsonName = protoCamelCase(each.name);
  nestedType.forEach(addJsonNames);
}

/** The analyser's message types as a FileDescriptorSet, from the Python that protoc made of them. */
export function descriptorsIn(sources: readonly Uint8Array[]): Uint8Array {
  const files = new Map(WELL_KNOWN.map(({ proto }) => [proto.name, proto]));
  for (const source of sources) {
    const literal = /AddSerializedFile\(b'(.*)'\)/.exec(
      Buffer.from(source).toString('latin1'),
    )![1]!;
    const file = fromBinary(wkt.FileDescriptorProtoSchema, pythonBytes(literal), {
      readUnknownFields: false,
    });
    file.messageType.forEach(addJsonNames);
    files.set(file.name, file);
  }
  const ordered = new Set<wkt.FileDescriptorProto>();
  const add = (name: string): void => {
    const file = files.get(name)!;
    if (ordered.has(file)) return;
    file.dependency.forEach(add);
    ordered.add(file);
  };
  add('zetasql/local_service/local_service.proto');
  const set = create(wkt.FileDescriptorSetSchema, { file: [...ordered] });
  return toBinary(wkt.FileDescriptorSetSchema, set);
}
