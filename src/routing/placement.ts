import type { Settings } from '../handler/settings.js';
import { canonicalPath } from '../http/url/path-variables.js';
import type { Segment } from './path-template.js';
import { PlacedPath, type Prefix } from './placed-path.js';
import type { Route } from './route.js';
import type { LayerClass } from './router-internals.js';
import { SegmentTree } from './segment-tree.js';

const ANY_SEGMENT: Segment = { kind: 'variable', name: '' };

function readPrefix(text: string, Layer: LayerClass): Prefix {
  if (text === '') return { text, expression: '^', paramNames: [] };
  const { regexp, paramNames } = new Layer(text, [], [], { end: true, strict: true, trailing: false });
  return { text, expression: regexp.source.replace(/\$$/, ''), paramNames };
}

/** Stands for a prefix in the tree. Undefined where it has optional or repeated parts. */
function segmentsOf({ text }: Prefix): Segment[] | undefined {
  return /[{(*+?]/.test(text) ? undefined : Array.from(text.matchAll(/\//g), () => ANY_SEGMENT);
}

/** A mount's routes under one prefix: its router's, or what a parent router makes of that. */
export class Placement {
  readonly prefix: Prefix;
  /** By the source of their templates, most specific first. */
  paths = new Map<string, PlacedPath>();
  #tree = new SegmentTree<PlacedPath>(false);
  #ranks = new Map<PlacedPath, number>();
  // A router asks each of its layers about one path in a row.
  #lastPath: string | undefined;
  #lastMatches: readonly PlacedPath[] = [];

  constructor(prefix: string, Layer: LayerClass) {
    this.prefix = readPrefix(prefix, Layer);
  }

  update(routes: readonly Route[], settings: Settings): void {
    const all = routes.flatMap((route) =>
      route.templates.map((it) => new PlacedPath(route, it, this.prefix, settings)),
    );
    const start = segmentsOf(this.prefix);
    this.paths = new Map(all.map((placed) => [placed.template.source, placed]));
    this.#ranks = new Map(all.map((placed, rank) => [placed, rank]));
    this.#tree = new SegmentTree(settings.ignoreCase);
    for (const placed of all) this.#tree.add(start?.concat(placed.template.segments), placed);
    this.#lastPath = undefined;
  }

  /** Most specific first. */
  matches(path: string): readonly PlacedPath[] {
    if (path !== this.#lastPath) {
      const canonical = canonicalPath(path);
      const found = this.#tree.candidates(canonical).filter((placed) => placed.capture(canonical));
      this.#lastMatches = found.sort((a, b) => this.#ranks.get(a)! - this.#ranks.get(b)!);
      this.#lastPath = path;
    }
    return this.#lastMatches;
  }

  /** See `SegmentTree.sole`. */
  sole(path: string, captures: string[]): PlacedPath | undefined {
    return this.#tree.sole(path, captures);
  }
}
