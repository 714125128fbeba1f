import type { Segment } from './path-template.js';

class Node<Item> {
  readonly literals = new Map<string, Node<Item>>();
  /** Set while there is just one, which spares hashing the segment. */
  onlyLiteral: { readonly text: string; readonly node: Node<Item> } | undefined;
  variable: Node<Item> | undefined;
  readonly ending: Item[] = [];
  /** Items that take whatever follows. */
  readonly open: Item[] = [];

  literal(segment: string): Node<Item> | undefined {
    const only = this.onlyLiteral;
    if (only) return only.text === segment ? only.node : undefined;
    return this.literals.size === 0 ? undefined : this.literals.get(segment);
  }

  collect(path: string, start: number, found: Item[]): void {
    for (const item of this.open) found.push(item);
    if (start >= path.length) {
      for (const item of this.ending) found.push(item);
      return;
    }
    const end = segmentEnd(path, start);
    this.literal(path.slice(start, end))?.collect(path, end + 1, found);
    this.variable?.collect(path, end + 1, found);
  }
}

function segmentEnd(path: string, start: number): number {
  const slash = path.indexOf('/', start);
  return slash < 0 ? path.length : slash;
}

/** Finds the few routes that a path could match. It passes over patterns and a trailing slash. */
export class SegmentTree<Item> {
  readonly #root = new Node<Item>();
  readonly #ignoreCase: boolean;

  constructor(ignoreCase: boolean) {
    this.#ignoreCase = ignoreCase;
  }

  /** With no segments, the item is a candidate for every path. */
  add(segments: readonly Segment[] | undefined, item: Item): void {
    let node = this.#root;
    if (!segments) return void node.open.push(item);
    for (const segment of segments) {
      if (segment.kind === 'rest') return void node.open.push(item);
      if (segment.kind !== 'literal') node = node.variable ??= new Node();
      else if (segment.text !== '' || segment !== segments.at(-1)) node = this.#literal(node, segment.text);
    }
    node.ending.push(item);
  }

  candidates(path: string): Item[] {
    const found: Item[] = [];
    this.#root.collect(this.#ignoreCase ? path.toLowerCase() : path, 1, found);
    return found;
  }

  /** The item that a path with no empty segment leads to, if it leads nowhere else. Fills in its variables' text. */
  sole(path: string, captures: string[]): Item | undefined {
    if (this.#ignoreCase || path[0] !== '/') return undefined;
    let node: Node<Item> | undefined = this.#root;
    for (let start = 1, end = 0; end < path.length; start = end + 1) {
      end = segmentEnd(path, start);
      const segment = path.slice(start, end);
      const literal: Node<Item> | undefined = node.literal(segment);
      if (end === start || node.open.length > 0 || (literal && node.variable)) return undefined;
      if (!literal) captures.push(segment);
      node = literal ?? node.variable;
      if (!node) return undefined;
    }
    return node.ending.length === 1 && node.open.length === 0 ? node.ending[0] : undefined;
  }

  #literal(parent: Node<Item>, written: string): Node<Item> {
    const text = this.#ignoreCase ? written.toLowerCase() : written;
    let node = parent.literals.get(text);
    if (!node) {
      parent.literals.set(text, (node = new Node()));
      parent.onlyLiteral = parent.literals.size === 1 ? { text, node } : undefined;
    }
    return node;
  }
}
