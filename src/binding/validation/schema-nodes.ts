/** Every schema and check that can be reached from a root; undefined where they have no end, or are not all there yet. */
export function nodesOf(root: object, inside: (node: object) => unknown[] | undefined): object[] | undefined {
  const nodes = new Set<object>([root]);
  try {
    for (const node of nodes) {
      if (nodes.size > 20_000) return undefined;
      for (const child of inside(node) ?? Object.values(node)) {
        if (typeof child === 'object' && child !== null) nodes.add(child);
      }
    }
  } catch {
    return undefined;
  }
  return [...nodes];
}
