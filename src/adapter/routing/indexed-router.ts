import Router from '@koa/router';
import { canonicalPath } from '../../http/path-variables.js';
import { type Layer, ROUTE } from './layers.js';

interface Candidate {
  readonly layer: Layer;
  readonly order: number;
}

class TreeNode {
  readonly literals = new Map<string, TreeNode>();
  variable: TreeNode | undefined;
  /** Routes that end here, and routes that take whatever follows. */
  readonly ending: Candidate[] = [];
  readonly open: Candidate[] = [];
}

/** A @koa/router that finds its candidates in a tree of path segments, where the original tries every route. */
export class IndexedRouter extends Router {
  #root = new TreeNode();
  #indexed = 0;
  #ignoreCase = false;
  /** The tree knows the routes without one. */
  #hasPrefix = false;

  /** To be called after the stack has changed. */
  reindex(ignoreCase: boolean): void {
    this.#root = new TreeNode();
    this.#indexed = this.stack.length;
    this.#ignoreCase = ignoreCase;
    this.stack.forEach((layer: Layer, order) => this.#insert({ layer, order }));
  }

  override prefix(prefix: string): ReturnType<Router['prefix']> {
    this.#hasPrefix = true;
    return super.prefix(prefix);
  }

  override match(path: string, method: string): ReturnType<Router['match']> {
    if (this.#hasPrefix) return super.match(path, method);
    // The application can reach this router, and add to it.
    if (this.#indexed !== this.stack.length) this.reindex(this.#ignoreCase);
    const candidates: Candidate[] = [];
    const canonical = canonicalPath(path);
    collect(this.#root, this.#ignoreCase ? canonical.toLowerCase() : canonical, 1, candidates);
    if (candidates.length > 1) candidates.sort((a, b) => a.order - b.order);

    const result: ReturnType<Router['match']> = { path: [], pathAndMethod: [], route: false };
    for (const { layer } of candidates) {
      if (!layer.match(path)) continue;
      result.path.push(layer);
      const isRoute = layer.methods.length > 0;
      if (isRoute && !layer[ROUTE] && !layer.methods.includes(method)) continue;
      result.pathAndMethod.push(layer);
      result.route ||= isRoute;
    }
    return result;
  }

  #insert(candidate: Candidate): void {
    let node = this.#root;
    const segments = candidate.layer[ROUTE]?.template.segments;
    if (!segments) return void node.open.push(candidate);
    for (const [index, segment] of segments.entries()) {
      if (segment.kind === 'rest') return void node.open.push(candidate);
      if (segment.kind !== 'literal') {
        node = node.variable ??= new TreeNode();
      } else if (segment.text !== '' || index < segments.length - 1) {
        const text = this.#ignoreCase ? segment.text.toLowerCase() : segment.text;
        if (!node.literals.has(text)) node.literals.set(text, new TreeNode());
        node = node.literals.get(text)!;
      }
    }
    node.ending.push(candidate);
  }
}

/** A trailing slash makes no difference here; each layer decides on it. */
function collect(node: TreeNode, path: string, start: number, found: Candidate[]): void {
  for (const candidate of node.open) found.push(candidate);
  if (start >= path.length) {
    for (const candidate of node.ending) found.push(candidate);
    return;
  }
  const slash = path.indexOf('/', start);
  const end = slash < 0 ? path.length : slash;
  const literal = node.literals.size > 0 ? node.literals.get(path.slice(start, end)) : undefined;
  if (literal) collect(literal, path, end + 1, found);
  if (node.variable) collect(node.variable, path, end + 1, found);
}
