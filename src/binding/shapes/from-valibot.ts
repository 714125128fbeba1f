import { ignore } from '../../promises/maybe-promise.js';
import type { JsonSchema } from '../types.js';
import { ANY, NEVER, type Shape, UNDESCRIBED, wrap } from './shape.js';
import { described, narrow, patternKeywords, type ShapeKit } from './shape-kit.js';

/** The public form of valibot's schemas and pipe actions. */
interface Node {
  readonly kind: string;
  readonly type: string;
  readonly entries?: Readonly<Record<string, Node>>;
  readonly item?: Node;
  readonly items?: readonly Node[];
  readonly rest?: Node;
  readonly value?: Node;
  readonly wrapped?: Node;
  readonly options?: readonly unknown[];
  readonly literal?: unknown;
  readonly class?: unknown;
  readonly default?: unknown;
  readonly fallback?: unknown;
  readonly pipe?: readonly Node[];
  readonly requirement?: unknown;
  readonly metadata?: JsonSchema;
  readonly getter?: (input: undefined) => Node;
}

const SCALARS: Readonly<Record<string, unknown>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
  date: Date,
};
const FORMATS: Readonly<Record<string, string>> = {
  email: 'email',
  rfc_email: 'email',
  uuid: 'uuid',
  url: 'uri',
  iso_date: 'date',
  iso_timestamp: 'date-time',
  ipv4: 'ipv4',
  ipv6: 'ipv6',
};
const LIMITS: Readonly<Record<string, string>> = {
  min_value: 'minimum',
  max_value: 'maximum',
  gt_value: 'exclusiveMinimum',
  lt_value: 'exclusiveMaximum',
  multiple_of: 'multipleOf',
};
// Transformations that leave the value as it is, and those that leave it of its type.
const CHANGES_NOTHING = /^(brand|flavor|readonly|guard)$/;
const KEEPS_TYPE = /^(trim|normalize|to_\w+_(case|value)|(filter|sort)_items)/;

export function fromValibot(schema: object, kit: ShapeKit): Shape {
  const node = schema as Node;
  return kit.part(node, () => {
    const steps = stepsOf(node);
    const shape = kit.side === 'input' ? inputOf(steps, kit) : outputOf(steps, kit);
    const hasFallback = node.fallback !== undefined && kit.side === 'input';
    const whole = hasFallback ? wrap(shape, { optional: true, isLenient: true }) : shape;
    return steps.reduce((known, step) => described(known, metadataOf(step)), whole);
  });
}

function stepsOf(node: Node): Node[] {
  return node.pipe ? node.pipe.flatMap(stepsOf) : [node];
}

function metadataOf(step: Node): JsonSchema | undefined {
  if (step.kind !== 'metadata') return undefined;
  return step.metadata ?? { [step.type]: (step as unknown as JsonSchema)[step.type] };
}

function changesType({ kind, type }: Node): boolean {
  return kind === 'transformation' && !CHANGES_NOTHING.test(type) && !KEEPS_TYPE.test(type);
}

function inputOf(steps: readonly Node[], kit: ShapeKit): Shape {
  const end = steps.findIndex(changesType);
  return withRules(structureOf(steps[0]!, kit), end < 0 ? steps : steps.slice(0, end));
}

function outputOf(steps: readonly Node[], kit: ShapeKit): Shape {
  const start = steps.findLastIndex((step) => step.kind === 'schema' || changesType(step));
  const last = steps[start]!;
  const converted = SCALARS[last.type.replace(/^to_/, '')];
  const shape = last.kind === 'schema' ? structureOf(last, kit) : converted ? kit.scalar(converted) : UNDESCRIBED;
  return withRules(shape, steps.slice(start));
}

function withRules(shape: Shape, steps: readonly Node[]): Shape {
  const isRewritten = steps.some(({ kind, type }) => kind === 'transformation' && KEEPS_TYPE.test(type));
  const rules = steps.filter(({ kind }) => kind === 'validation');
  const expressions = rules.flatMap(({ requirement }) => (requirement instanceof RegExp ? requirement : []));
  const keywords = { ...shape.keywords, ...patternKeywords(expressions) };
  const unit = shape.kind === 'list' || shape.kind === 'tuple' ? 'Items' : 'Length';
  for (const { type, requirement } of rules) {
    if (type === 'integer' || type === 'safe_integer') keywords.type = 'integer';
    if (type === 'mime_type') keywords.contentMediaType = (requirement as string[]).join(', ');
    if (type === 'non_empty') narrow(keywords, `min${unit}`, 1);
    if (FORMATS[type]) keywords.format = FORMATS[type];
    if (LIMITS[type]) narrow(keywords, LIMITS[type], requirement);
    if (/^(min_)?(length|size)$/.test(type)) narrow(keywords, `min${unit}`, requirement);
    if (/^(max_)?(length|size)$/.test(type)) narrow(keywords, `max${unit}`, requirement);
  }
  return shape.kind === 'scalar' ? { ...shape, keywords, expressions, isRewritten } : { ...shape, keywords };
}

function structureOf(node: Node, kit: ShapeKit): Shape {
  const { type, entries, options = [] } = node;
  const of = (child: unknown): Shape => fromValibot(child as Node, kit);
  const rest = node.rest ? of(node.rest) : type.startsWith('loose') ? ANY : undefined;
  if (SCALARS[type]) return kit.scalar(SCALARS[type]);
  if (node.wrapped) return wrapperOf(node, of(node.wrapped), kit);
  if (node.items) return kit.tuple(node.items.map(of), rest);
  if (entries) {
    const fields = Object.entries(entries).map(([name, field]) => [name, of(field)] as const);
    return kit.object(fields, type === 'strict_object' ? false : rest);
  }
  switch (type) {
    case 'literal':
      return kit.literals([node.literal]);
    case 'null':
      return kit.literals([null]);
    case 'undefined':
      return kit.literals([undefined]);
    case 'never':
      return NEVER;
    case 'picklist':
    case 'enum':
      return kit.literals(options);
    case 'file':
    case 'blob':
      return kit.file();
    case 'instance':
      return kit.instance(node.class);
    case 'array':
      return kit.list(of(node.item));
    case 'set':
      return kit.list(of(node.value), {}, 'set');
    case 'record':
    case 'map':
      return kit.map(of(node.value), type);
    case 'union':
    case 'variant':
      return kit.union(options.map(of));
    case 'intersect':
      return kit.intersection(options.map(of));
    case 'lazy':
      return wrap(
        kit.part(node.getter, () => lazyOf(node, kit)),
        { isLenient: node.getter!.length > 0 || undefined },
      );
    case 'any':
    case 'unknown':
      return ANY;
    default:
      return UNDESCRIBED;
  }
}

function wrapperOf({ type, default: given }: Node, inner: Shape, kit: ShapeKit): Shape {
  const isSet = !type.startsWith('non_');
  // On the way out, a default has taken the place of what the wrapper allows.
  const allows = isSet && (given === undefined || kit.side === 'input');
  return wrap(inner, {
    nullable: type.includes('null') ? allows || (isSet && given === null) : undefined,
    optional: type.endsWith('nullable') ? undefined : allows,
    keywords: given === undefined || typeof given === 'function' ? {} : { default: given },
  });
}

function lazyOf({ getter }: Node, kit: ShapeKit): Shape {
  let target: Node | Promise<Node>;
  try {
    target = getter!(undefined);
  } catch {
    // It picks its schema by the input, so any input may do.
    return UNDESCRIBED;
  }
  if (!(target instanceof Promise)) return wrap(fromValibot(target, kit));
  target.catch(ignore);
  return UNDESCRIBED;
}
