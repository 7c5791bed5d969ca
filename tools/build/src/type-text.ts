import ts from 'typescript';

const indented = (text: string): string => text.replace(/^(?=.)/gm, '  ');

/**
 * Writes a type out in full, with its members' comments. It names only what TypeScript's own library
 * declares, because the package ships neither the workspace's libraries nor their dependencies.
 */
export function typeText(program: ts.Program, type: ts.Type, within: ts.Type[] = []): string {
  const checker = program.getTypeChecker();
  const name = checker.typeToString(type);
  if (within.includes(type)) throw new Error(`The type ${name} holds itself, so it has no end.`);
  const textOf = (part: ts.Type): string => typeText(program, part, [...within, type]);

  const unionOf = (parts: readonly ts.Type[]): string => {
    const texts = parts.map((part) =>
      parts.length > 1 && part.getCallSignatures().length ? `(${textOf(part)})` : textOf(part),
    );
    return texts.join(' | ').replace('false | true', 'boolean');
  };

  const memberOf = (member: ts.Symbol): string => {
    const isOptional = (member.flags & ts.SymbolFlags.Optional) !== 0;
    const held = checker.getTypeOfSymbol(member);
    const parts = (held.isUnion() ? held.types : [held]).filter(
      ({ flags }) => !isOptional || !(flags & ts.TypeFlags.Undefined),
    );
    const comment = ts.displayPartsToString(member.getDocumentationComment(checker));
    const key = /^[a-z_$][\w$]*$/i.test(member.name) ? member.name : JSON.stringify(member.name);
    return `${comment && `/** ${comment} */\n`}${key}${isOptional ? '?' : ''}: ${unionOf(parts)};`;
  };

  if (type.isUnion()) return unionOf(type.types);
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return name;

  const [call] = type.getCallSignatures();
  if (call) {
    const parameters = call.parameters.map(memberOf).map((text) => text.slice(0, -1));
    return `(${parameters.join(', ')}) => ${textOf(call.getReturnType())}`;
  }
  const isBuiltIn = type.symbol?.declarations?.some(
    (node) =>
      ts.isInterfaceDeclaration(node) && program.isSourceFileDefaultLibrary(node.getSourceFile()),
  );
  if (isBuiltIn) {
    const given = checker.getTypeArguments(type as ts.TypeReference).map(textOf);
    return given.length ? `${type.symbol.name}<${given.join(', ')}>` : name;
  }
  const members = [
    ...type.getProperties().map(memberOf),
    ...checker
      .getIndexInfosOfType(type)
      .map((index) => `[key: ${textOf(index.keyType)}]: ${textOf(index.type)};`),
  ];
  return `{\n${indented(members.join('\n'))}\n}`;
}
