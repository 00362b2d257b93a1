import { isAlias, isCollection, isPair, isScalar, type Document } from 'yaml';

/** As much as the identity provider takes in one request. */
const MOST_CHARACTERS = 20_000_000;

/** Reports each alias that has no anchor, and the one at which a small file has become a huge one. */
export function checkAliases(
  { contents }: Document,
  report: (node: unknown, message: string) => void,
): void {
  const sizes = new Map<string, number>();
  let repeated = 0;

  function sizeOf(node: unknown): number {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    if (isAlias(node)) {
      const size = sizes.get(node.source);
      if (size === undefined) report(node, 'No such anchor. Quote text that starts with *.');
      const wasWithin = repeated <= MOST_CHARACTERS;
      repeated += size ?? 0;
      if (wasWithin && repeated > MOST_CHARACTERS) {
        report(node, 'The aliases up to here expand to more than 20 million characters.');
      }
      return size ?? 0;
    }
    if (!isScalar(node) && !isCollection(node)) return 0;
    // An alias within its own anchor is refused later.
    if (node.anchor) sizes.set(node.anchor, 0);
    const parts = isScalar(node) ? [String(node.value).length] : node.items.map(sizeOf);
    const size = parts.reduce((sum, part) => sum + part, 1);
    if (node.anchor) sizes.set(node.anchor, size);
    return size;
  }
  sizeOf(contents);
}
