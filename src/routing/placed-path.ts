import type { Settings } from '../handler/settings.js';
import { interned } from '../http/interned.js';
import { percentDecode } from '../http/url/percent-encoding.js';
import type { PathTemplate, Segment } from './path-template.js';
import type { Route } from './route.js';
import type { Captures, Layer } from './router-internals.js';

/** A router's prefix, as that router reads it. */
export interface Prefix {
  readonly text: string;
  /** A regular expression that is anchored at its start alone. */
  readonly expression: string;
  readonly paramNames: Layer['paramNames'];
}

type PatternSegment = Extract<Segment, { kind: 'pattern' }>;

/** Undefined where it is not text. Such a path still matches; the parameter that asks for it gives the 400. */
export function decoded(capture: string): string | undefined {
  try {
    return percentDecode(capture, { source: 'path' });
  } catch {
    return undefined;
  }
}

/** One path of a route, under a prefix. */
export class PlacedPath {
  readonly route: Route;
  readonly template: PathTemplate;
  /** The most specific has the lowest. */
  readonly rank: number;
  /** What follows the prefix, in the router's syntax. */
  readonly ending: string;
  readonly regexp: RegExp;
  readonly paramNames: Layer['paramNames'];
  /** Whether the segment tree alone decides on it: it has no prefix, pattern or trailing slash. */
  readonly isSimple: boolean;
  /** Each with the place of its first variable among the captures. */
  readonly #patterns: { readonly segment: PatternSegment; readonly at: number }[] = [];

  constructor(route: Route, template: PathTemplate, prefix: Prefix, settings: Settings, rank: number) {
    const isLenient = settings.ignoreTrailingSlash || template.source === '/';
    const trimmed = (text: string): string => (isLenient ? text.replace(/\/$/, '') : text);
    const expression = `${prefix.expression}${trimmed(template.expression)}${isLenient ? '/?' : ''}$`;
    this.route = route;
    this.rank = rank;
    this.template = template;
    this.ending = trimmed(template.routerPath);
    this.regexp = new RegExp(expression, settings.ignoreCase ? 'i' : '');
    this.paramNames = [
      ...prefix.paramNames,
      ...template.variables.map((name) => ({ type: 'param', name: interned(name) })),
    ];
    this.isSimple =
      prefix.text === '' &&
      template.segments.every((it) => it.kind === 'variable' || (it.kind === 'literal' && it.text));
    for (const segment of template.segments) {
      if (segment.kind !== 'pattern') continue;
      const { name } = segment.pieces.find((piece) => typeof piece !== 'string')!;
      this.#patterns.push({ segment, at: prefix.paramNames.length + template.variables.indexOf(name) });
    }
  }

  /** The text of each variable in a canonical path, still encoded. Undefined where the path does not match. */
  capture(path: string): Captures | undefined {
    const captures = this.regexp.exec(path)?.slice(1);
    if (!captures) return undefined;
    for (const { segment, at } of this.#patterns) {
      const values = split(segment, captures[at]!);
      if (!values) return undefined;
      captures.splice(at, values.length, ...values);
    }
    return captures;
  }
}

function split({ regexp, pieces }: PatternSegment, sent: string): string[] | undefined {
  const text = decoded(sent);
  const groups = regexp.exec(text ?? sent)?.groups;
  if (!groups) return undefined;
  if (pieces.length === 1) return [sent];
  const values: string[] = [];
  pieces.forEach((piece, index) => typeof piece !== 'string' && values.push(groups[`v${index}`]!));
  return text === undefined || text === sent ? values : values.map(encodeURI);
}
