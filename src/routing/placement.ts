import type { Settings } from '../handler/settings.js';
import { canonicalPath } from '../http/url/path-variables.js';
import type { Segment } from './path-template.js';
import { PlacedPath, type Prefix } from './placed-path.js';
import type { Route } from './route.js';
import type { Captures, LayerClass } from './router-internals.js';
import { SegmentTree } from './segment-tree.js';

export interface Match {
  readonly placed: PlacedPath;
  readonly captures: Readonly<Captures>;
}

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
  // A router asks each of its layers about one path in a row.
  #lastPath: string | undefined;
  #lastMatches: readonly Match[] = [];

  constructor(prefix: string, Layer: LayerClass) {
    this.prefix = readPrefix(prefix, Layer);
  }

  update(routes: readonly Route[], settings: Settings): void {
    const start = segmentsOf(this.prefix);
    this.paths = new Map();
    this.#tree = new SegmentTree(settings.ignoreCase);
    this.#lastPath = undefined;
    for (const route of routes) {
      for (const template of route.templates) {
        const placed = new PlacedPath(route, template, this.prefix, settings, this.paths.size);
        this.paths.set(template.source, placed);
        this.#tree.add(start?.concat(template.segments), placed);
      }
    }
  }

  /** Most specific first. */
  matches(path: string): readonly Match[] {
    if (path === this.#lastPath) return this.#lastMatches;
    const canonical = canonicalPath(path);
    const matches: Match[] = [];
    for (const placed of this.#tree.candidates(canonical)) {
      const captures = placed.capture(canonical);
      if (captures) matches.push({ placed, captures });
    }
    if (matches.length > 1) matches.sort((a, b) => a.placed.rank - b.placed.rank);
    this.#lastPath = path;
    return (this.#lastMatches = matches);
  }

  /** The only one of `matches`, found faster for most plain paths and not at all for the others. Fills in its captures. */
  sole(path: string, captures: string[]): PlacedPath | undefined {
    const placed = this.#tree.sole(path, captures);
    return placed?.isSimple ? placed : undefined;
  }
}
