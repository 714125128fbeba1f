import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { JsonSchema } from '../types.js';
import { ANY, NEVER, type Shape, UNDESCRIBED, wrap } from './shape.js';
import { described, narrow, patternKeywords, type ShapeKit } from './shape-kit.js';

/** What zod 4 and zod/mini keep in `_zod.def`, for a schema or for one of its checks. */
export interface ZodDefinition {
  readonly type?: string;
  readonly check?: string;
  readonly checks?: readonly ZodNode[];
  readonly coerce?: boolean;
  readonly shape?: Readonly<Record<string, ZodNode>>;
  readonly catchall?: ZodNode;
  readonly element?: ZodNode;
  readonly items?: readonly ZodNode[];
  readonly rest?: ZodNode | null;
  readonly keyType?: ZodNode;
  readonly valueType?: ZodNode;
  readonly options?: readonly ZodNode[];
  readonly left?: ZodNode;
  readonly right?: ZodNode;
  readonly in?: ZodNode;
  readonly out?: ZodNode;
  readonly innerType?: ZodNode;
  readonly transform?: unknown;
  readonly reverseTransform?: (value: unknown, payload: { value: unknown; issues: unknown[] }) => unknown;
  readonly defaultValue?: unknown;
  readonly value?: unknown;
  readonly inclusive?: boolean;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly length?: number;
  readonly size?: number;
  readonly format?: string;
  readonly pattern?: RegExp;
  readonly local?: boolean;
  readonly mime?: readonly string[];
  readonly mode?: string;
}

export interface ZodNode {
  readonly _zod: {
    readonly def: ZodDefinition;
    readonly bag?: { readonly Class?: unknown };
    readonly values?: ReadonlySet<unknown>;
    readonly pattern?: RegExp;
    readonly innerType?: ZodNode;
    readonly parent?: ZodNode;
  };
}

export function isZod(schema: unknown): schema is StandardSchemaV1 & ZodNode {
  return typeof schema === 'object' && schema !== null && '_zod' in schema;
}

const FORMATS: Readonly<Record<string, string>> = { guid: 'uuid', url: 'uri', datetime: 'date-time' };
// Zod's names for checks that are a pattern and no more. Its `time` has no offset, as JSON Schema's must.
const NO_FORMAT = /^(regex|includes|starts_with|ends_with|lowercase|uppercase|time)$/;
const RANGES: Readonly<Record<string, readonly [number, number]>> = {
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  safeint: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
};

/** A format such as `z.email()` is its own first check. */
function checksOf(def: ZodDefinition): ZodDefinition[] {
  return [def, ...(def.checks ?? []).map((check) => check._zod.def)].filter(({ check }) => check !== undefined);
}

function keywordsOf(checks: readonly ZodDefinition[], unit: 'Length' | 'Items' | 'Properties' = 'Length'): JsonSchema {
  const keywords: JsonSchema = {};
  for (const { check, value, inclusive, format = '', ...def } of checks) {
    if (check === 'greater_than') narrow(keywords, inclusive ? 'minimum' : 'exclusiveMinimum', value);
    if (check === 'less_than') narrow(keywords, inclusive ? 'maximum' : 'exclusiveMaximum', value);
    if (check === 'multiple_of' && typeof value === 'number') keywords.multipleOf = Math.abs(value);
    narrow(keywords, `min${unit}`, def.minimum ?? def.length ?? def.size);
    narrow(keywords, `max${unit}`, def.maximum ?? def.length ?? def.size);
    if (check === 'number_format' && RANGES[format]) {
      keywords.type = 'integer';
      narrow(keywords, 'minimum', RANGES[format][0]);
      narrow(keywords, 'maximum', RANGES[format][1]);
    }
    if (check === 'string_format' && !NO_FORMAT.test(format) && !def.local) keywords.format = FORMATS[format] ?? format;
    if (def.mime) keywords.contentMediaType = def.mime.join(', ');
  }
  return keywords;
}

function metadataOf(node: ZodNode): JsonSchema | undefined {
  type Registry = { get(node: ZodNode): JsonSchema | undefined };
  const { meta } = node as { meta?: () => JsonSchema | undefined };
  // zod/mini has no method for it.
  return meta ? meta.call(node) : (globalThis as { __zod_globalRegistry?: Registry }).__zod_globalRegistry?.get(node);
}

/** The named schema that this one merely describes, as `Pet.describe('…')` does. */
function namedOriginalOf({ _zod: { def, parent } }: ZodNode): ZodNode | undefined {
  if (parent?._zod.def !== def) return undefined;
  return metadataOf(parent)?.id === undefined ? namedOriginalOf(parent) : parent;
}

export function fromZod(node: ZodNode, kit: ShapeKit): Shape {
  return kit.part(node, () => {
    const original = namedOriginalOf(node);
    const shape = original ? wrap(fromZod(original, kit)) : structureOf(node, kit);
    const isLenient = node._zod.def.coerce === true && kit.side === 'input';
    return described(isLenient ? wrap(shape, { isLenient }) : shape, metadataOf(node));
  });
}

function text(checks: readonly ZodDefinition[], kit: ShapeKit): Shape {
  const expressions = checks.flatMap(({ pattern }) => pattern ?? []);
  const keywords = { ...keywordsOf(checks), ...patternKeywords(expressions) };
  return { ...kit.scalar(String, keywords), expressions, isRewritten: isRewritten(checks) };
}

function isRewritten(checks: readonly ZodDefinition[]): boolean {
  return checks.some(({ check }) => check === 'overwrite');
}

function structureOf(node: ZodNode, kit: ShapeKit): Shape {
  const { def, values, bag, pattern, innerType } = node._zod;
  const of = (child: ZodNode | undefined): Shape => fromZod(child!, kit);
  const checks = checksOf(def);
  const isInput = kit.side === 'input';
  switch (def.type) {
    case 'string':
      return text(checks, kit);
    case 'template_literal':
      return text([{ ...(pattern && { pattern }) }], kit);
    case 'number':
      return { ...kit.scalar(Number, keywordsOf(checks)), isRewritten: isRewritten(checks) };
    case 'boolean':
      return kit.scalar(Boolean);
    case 'bigint':
      return kit.scalar(BigInt);
    case 'date':
      return kit.scalar(Date);
    case 'enum':
    case 'literal':
    case 'null':
    case 'undefined':
      return kit.literals([...values!]);
    case 'never':
      return NEVER;
    case 'file':
      return kit.file(keywordsOf(checks));
    case 'custom':
      return kit.instance(bag?.Class);
    case 'array':
      return kit.list(of(def.element), keywordsOf(checks, 'Items'));
    case 'set':
      return kit.list(of(def.valueType), keywordsOf(checks, 'Items'), 'set');
    case 'tuple':
      return kit.tuple(def.items!.map(of), def.rest ? of(def.rest) : undefined);
    case 'map':
      return kit.map(of(def.valueType), 'map');
    case 'record':
      return record(def, kit);
    case 'object': {
      const rest = def.catchall && def.catchall._zod.def.type !== 'never' && of(def.catchall);
      return kit.object(
        Object.entries(def.shape!).map(([name, field]) => [name, of(field)]),
        rest,
      );
    }
    case 'union':
      return kit.union(def.options!.map(of));
    case 'intersection':
      return kit.intersection([of(def.left), of(def.right)]);
    case 'lazy':
      return wrap(of(innerType));
    case 'readonly':
      return wrap(of(def.innerType));
    case 'optional':
    case 'nonoptional':
      return wrap(of(def.innerType), { optional: def.type === 'optional' });
    case 'nullable':
      return wrap(of(def.innerType), { nullable: true });
    case 'default':
    case 'prefault':
      return wrap(of(def.innerType), { optional: isInput, keywords: { default: def.defaultValue } });
    case 'catch':
      return wrap(of(def.innerType), isInput ? { optional: true, isLenient: true } : {});
    case 'pipe':
      return isInput ? pipeInput(def, kit) : pipeOutput(def, kit);
    case 'any':
    case 'unknown':
      return ANY;
    default:
      return UNDESCRIBED;
  }
}

function record({ keyType, valueType, mode }: ZodDefinition, kit: ShapeKit): Shape {
  const element = fromZod(valueType!, kit);
  const keys = keyType!._zod.values;
  const map = kit.map(element, 'record', keys ? { propertyNames: { enum: [...keys].map(String) } } : {});
  // A loose record leaves alone the entries whose keys it does not know.
  return mode === 'loose' ? wrap(map, { isLenient: true }) : map;
}

function pipeOutput({ in: first, out, reverseTransform }: ZodDefinition, kit: ShapeKit): Shape {
  if (!reverseTransform) return wrap(fromZod(out!, kit));
  return wrap(fromZod(first!, kit), { encode: (value) => reverseTransform(value, { value, issues: [] }) });
}

function pipeInput(def: ZodDefinition, kit: ShapeKit): Shape {
  const [first, second] = [def.in!._zod.def, def.out!._zod.def];
  if (first.type === 'transform') return wrap(fromZod(def.out!, kit), { isLenient: true, isPreprocessed: true });
  const isOneText = first.type === 'string' && second.type === 'string' && def.transform === undefined;
  return isOneText ? text([...checksOf(first), ...checksOf(second)], kit) : wrap(fromZod(def.in!, kit));
}
