// The exports of token-guard, types too, from its built declarations and as a JSON Schema.
import { join } from 'node:path';
import ts from 'typescript';

const objectOf = (members) => ({
  type: 'object',
  properties: Object.fromEntries(members.map(({ name, schema }) => [name, schema])),
  required: members.filter(({ required }) => required).map(({ name }) => name),
});

export function readTokenGuard(checkout) {
  const folder = join(checkout, 'packages/token-guard/dist');
  const entry = join(folder, 'index.d.ts');
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es5.d.ts'],
    types: [],
    strict: true,
  });
  const checker = program.getTypeChecker();
  const isOwn = (symbol) =>
    symbol?.declarations?.some((node) => node.getSourceFile().fileName.startsWith(folder));

  function member(name, symbol, required, within) {
    return { name, schema: describe(checker.getTypeOfSymbol(symbol), within), required };
  }

  function describe(declared, within = []) {
    const type = checker.getNonNullableType(declared);
    if (within.includes(type)) return {};
    if (type.isStringLiteral()) return { type: 'string', enum: [type.value] };
    if (type.flags & ts.TypeFlags.String) return { type: 'string' };
    if (type.flags & ts.TypeFlags.NumberLike) return { type: 'number' };
    if (type.flags & ts.TypeFlags.BooleanLike) return { type: 'boolean' };
    if (checker.isArrayType(type)) return { type: 'array' };
    const path = [...within, type];
    if (type.isUnion()) return { anyOf: type.types.map((each) => describe(each, path)) };
    if (!type.isIntersection() && !isOwn(type.symbol)) return {};

    const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    const parameters = (signature?.parameters ?? []).map((symbol, index) => {
      const required = !checker.isOptionalParameter(symbol.valueDeclaration);
      return member(`parameter ${index + 1}`, symbol, required, path);
    });
    const properties = type
      .getProperties()
      .filter(isOwn)
      .map((symbol) =>
        member(symbol.name, symbol, !(symbol.flags & ts.SymbolFlags.Optional), path),
      );
    return objectOf([...parameters, ...properties]);
  }

  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry)),
  );
  return objectOf(
    exported.flatMap((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const meanings = [
        [ts.SymbolFlags.Value, alias.name, checker.getTypeOfSymbol],
        [ts.SymbolFlags.Type, `type ${alias.name}`, checker.getDeclaredTypeOfSymbol],
      ];
      return meanings
        .filter(([flag]) => symbol.flags & flag)
        .map(([, name, typeOf]) => ({ name, schema: describe(typeOf(symbol)) }));
    }),
  );
}
