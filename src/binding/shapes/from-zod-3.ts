import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { JsonSchema } from '../types.js';
import { ANY, type Shape, UNDESCRIBED, wrap } from './shape.js';
import { described, narrow, patternKeywords, type ShapeKit } from './shape-kit.js';

interface Check {
  readonly kind: string;
  readonly value?: unknown;
  readonly inclusive?: boolean;
  readonly regex?: RegExp;
}

export interface Zod3Node {
  readonly _def: {
    readonly typeName: string;
    readonly description?: string;
    readonly coerce?: boolean;
    readonly checks?: readonly Check[];
    readonly value?: unknown;
    readonly values?: Readonly<Record<string, unknown>>;
    readonly items?: readonly Zod3Node[];
    readonly options?: readonly Zod3Node[];
    readonly unknownKeys?: string;
    readonly effect?: { readonly type: string };
    readonly minLength?: { readonly value: number } | null;
    readonly maxLength?: { readonly value: number } | null;
    readonly shape?: () => Record<string, Zod3Node>;
    readonly getter?: () => Zod3Node;
    readonly defaultValue?: () => unknown;
  } & Partial<Record<Child, Zod3Node>>;
}

type Child = 'type' | 'innerType' | 'valueType' | 'schema' | 'catchall' | 'rest' | 'left' | 'right' | 'in' | 'out';

export function isZod3(schema: StandardSchemaV1): schema is StandardSchemaV1 & Zod3Node {
  return schema['~standard'].vendor === 'zod' && '_def' in schema && !('_zod' in schema);
}

const FORMATS: Readonly<Record<string, string>> = {
  email: 'email',
  uuid: 'uuid',
  url: 'uri',
  date: 'date',
  datetime: 'date-time',
};

function scalar(type: unknown, checks: readonly Check[], kit: ShapeKit): Shape {
  const expressions = checks.flatMap(({ regex }) => regex ?? []);
  const keywords: JsonSchema = patternKeywords(expressions);
  for (const { kind, value, inclusive } of checks) {
    if (kind === 'int') keywords.type = 'integer';
    if (FORMATS[kind]) keywords.format = FORMATS[kind];
    for (const end of ['min', 'max'].filter((it) => kind === it || kind === 'length')) {
      const limit = inclusive ? `${end}imum` : `exclusiveM${end.slice(1)}imum`;
      narrow(keywords, type === String ? `${end}Length` : limit, value);
    }
  }
  const isRewritten = checks.some(({ kind }) => /^(trim|to)/.test(kind));
  return { ...kit.scalar(type, keywords), expressions, isRewritten };
}

export function fromZod3(node: Zod3Node, kit: ShapeKit): Shape {
  return kit.part(node, () => {
    const { coerce, description } = node._def;
    const shape = structureOf(node, kit);
    return described(coerce ? wrap(shape, { isLenient: true }) : shape, description ? { description } : undefined);
  });
}

function structureOf({ _def: def }: Zod3Node, kit: ShapeKit): Shape {
  const of = (child: Zod3Node | undefined): Shape => fromZod3(child!, kit);
  const isInput = kit.side === 'input';
  switch (def.typeName.slice('Zod'.length)) {
    case 'String':
      return scalar(String, def.checks!, kit);
    case 'Number':
      return scalar(Number, def.checks!, kit);
    case 'Boolean':
      return kit.scalar(Boolean);
    case 'BigInt':
      return kit.scalar(BigInt);
    case 'Date':
      return kit.scalar(Date);
    case 'Null':
      return kit.literals([null]);
    case 'Undefined':
      return kit.literals([undefined]);
    case 'Literal':
      return kit.literals([def.value]);
    case 'Enum':
    case 'NativeEnum':
      return kit.literals(Object.values(def.values!).filter((it) => typeof def.values![String(it)] !== 'number'));
    case 'Array': {
      const keywords: JsonSchema = {};
      narrow(keywords, 'minItems', def.minLength?.value);
      narrow(keywords, 'maxItems', def.maxLength?.value);
      return kit.list(of(def.type), keywords);
    }
    case 'Tuple':
      return kit.tuple(def.items!.map(of), def.rest ? of(def.rest) : undefined);
    case 'Record':
      return kit.map(of(def.valueType));
    case 'Object': {
      const others = def.unknownKeys === 'strip' ? undefined : def.unknownKeys === 'passthrough' && ANY;
      const fields = Object.entries(def.shape!()).map(([name, field]) => [name, of(field)] as const);
      return kit.object(fields, def.catchall!._def.typeName === 'ZodNever' ? others : of(def.catchall));
    }
    case 'Union':
    case 'DiscriminatedUnion':
      return kit.union(def.options!.map(of));
    case 'Intersection':
      return kit.intersection([of(def.left), of(def.right)]);
    case 'Lazy':
      return wrap(of(def.getter!()));
    case 'Branded':
    case 'Readonly':
      return wrap(of(def.type ?? def.innerType));
    case 'Optional':
      return wrap(of(def.innerType), { optional: true });
    case 'Nullable':
      return wrap(of(def.innerType), { nullable: true });
    case 'Default':
      return wrap(of(def.innerType), { optional: isInput, keywords: { default: def.defaultValue!() } });
    case 'Catch':
      return wrap(of(def.innerType), isInput ? { optional: true, isLenient: true } : {});
    case 'Pipeline':
      return wrap(of(isInput ? def.in : def.out));
    case 'Effects': {
      const isPreprocessed = isInput && def.effect!.type === 'preprocess';
      if (!isInput && def.effect!.type === 'transform') return UNDESCRIBED;
      return wrap(of(def.schema), isPreprocessed ? { isLenient: true, isPreprocessed } : {});
    }
    case 'Any':
    case 'Unknown':
      return wrap(ANY, { optional: true });
    default:
      return UNDESCRIBED;
  }
}
