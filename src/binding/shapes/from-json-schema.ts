import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { JsonSchema } from '../types.js';
import { ANY, NEVER, type Shape, UNDESCRIBED, wrap } from './shape.js';
import { described, type ShapeKit } from './shape-kit.js';

/** Holds the class of a value that JSON Schema has no word for. */
const CLASS = 'x-class';

// Each library reads its own options and passes over the others: the first is zod's, the second arktype's.
const LIBRARY_OPTIONS = {
  unrepresentable: 'any',
  fallback: {
    default({ code, domain, proto, base }: { code: string; domain?: string; proto?: unknown; base: JsonSchema }) {
      const type = code === 'date' ? Date : domain === 'bigint' ? BigInt : proto;
      return type ? { ...base, [CLASS]: type } : base;
    },
  },
};

const SCALARS: Readonly<Record<string, unknown>> = {
  string: String,
  number: Number,
  integer: Number,
  boolean: Boolean,
};
const STRUCTURE = new Set(
  `$schema $id $defs definitions $ref type const enum anyOf oneOf allOf properties required additionalProperties
   patternProperties items prefixItems ${CLASS}`.split(/\s+/),
);

/** For arktype, and any other library that offers Standard JSON Schema. */
export function fromJsonSchema(schema: StandardSchemaV1, kit: ShapeKit): Shape {
  const standard = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  const root = standard.jsonSchema?.[kit.side]({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS });
  if (!root) return UNDESCRIBED;
  // ArkType leaves a type's id out of its JSON Schema.
  const { meta, expression } = schema as { meta?: JsonSchema; expression?: unknown };
  // It also writes what a morph gives as it writes `unknown`.
  const hasMorph = kit.side === 'output' && typeof expression === 'string' && expression.includes('Out<unknown>');
  const shape = new JsonSchemaDocument(root, kit, hasMorph ? UNDESCRIBED : ANY).shapeOf(root);
  return kit.part(schema, () => described(wrap(shape), { id: meta?.id }));
}

class JsonSchemaDocument {
  readonly #root: JsonSchema;
  readonly #kit: ShapeKit;
  readonly #names = new Map<unknown, string>();
  /** What an empty schema stands for. */
  readonly #anything: Shape;

  constructor(root: JsonSchema, kit: ShapeKit, anything: Shape) {
    this.#anything = anything;
    this.#root = root;
    this.#kit = kit;
    for (const [name, node] of Object.entries(root.$defs ?? {})) {
      if (!name.startsWith('__schema')) this.#names.set(node, name);
    }
  }

  readonly shapeOf = (node: unknown): Shape => {
    if (typeof node !== 'object' || node === null) return node === false ? NEVER : this.#anything;
    return this.#kit.part(node, () => {
      const keywords = Object.fromEntries(Object.entries(node).filter(([keyword]) => !STRUCTURE.has(keyword)));
      const parts = this.#partsOf(node as JsonSchema);
      const shape = parts.length > 1 ? this.#kit.intersection(parts) : (parts[0] ?? this.#anything);
      return described(shape, { id: this.#names.get(node), ...keywords });
    });
  };

  /** The shapes that a value has to fit, all of them. */
  #partsOf(node: JsonSchema): Shape[] {
    const kit = this.#kit;
    if (node[CLASS]) return [kit.instance(node[CLASS])];
    const literals = 'const' in node ? [node.const] : (node.enum as unknown[] | undefined);
    if (literals) return [kit.literals(literals)];
    const types = [node.type ?? []].flat().map((type) => this.#typed(type as string, node));
    const parts = types.length > 1 ? [kit.union(types)] : types;
    if (typeof node.$ref === 'string') parts.push(wrap(this.shapeOf(this.#target(node.$ref))));
    for (const options of [node.anyOf, node.oneOf]) if (Array.isArray(options)) parts.push(this.#union(options));
    if (Array.isArray(node.allOf)) parts.push(...node.allOf.map((part) => wrap(this.shapeOf(part))));
    return parts;
  }

  /** ArkType writes an enum as a union of constants. */
  #union(options: readonly JsonSchema[]): Shape {
    const isEnum = options.every((option) => 'const' in option);
    return isEnum ? this.#kit.literals(options.map((it) => it.const)) : this.#kit.union(options.map(this.shapeOf));
  }

  #typed(type: string, node: JsonSchema): Shape {
    const kit = this.#kit;
    if (type === 'null') return kit.literals([null]);
    if (type === 'object') return this.#object(node);
    if (type === 'array') {
      const { prefixItems, items } = node;
      if (!Array.isArray(prefixItems)) return kit.list(this.shapeOf(items));
      return kit.tuple(prefixItems.map(this.shapeOf), items === false ? undefined : this.shapeOf(items));
    }
    if (node.format === 'binary') return kit.file();
    const expressions = typeof node.pattern === 'string' ? expressionsOf(node.pattern) : [];
    return { ...kit.scalar(SCALARS[type], type === 'integer' ? { type } : {}), expressions };
  }

  #object({ properties = {}, required = [], additionalProperties, patternProperties }: JsonSchema): Shape {
    const kit = this.#kit;
    const entries = Object.entries(properties as JsonSchema);
    const patterned = Object.values(patternProperties ?? {}).map(this.shapeOf);
    const other =
      additionalProperties === undefined
        ? undefined
        : additionalProperties !== false && this.shapeOf(additionalProperties);
    // Which keys a pattern is for is left to the schema.
    const rest = patterned.length > 0 ? wrap(kit.union(patterned), { isLenient: true }) : other;
    if (entries.length === 0 && rest !== false) return kit.map(rest ?? this.#anything);
    const fields = entries.map(
      ([name, it]) => [name, this.shapeOf(it), (required as string[]).includes(name)] as const,
    );
    return kit.object(fields, rest);
  }

  #target(reference: string): unknown {
    const keys = reference.split('/').slice(1);
    return keys.reduce<unknown>(
      (node, key) => (node as JsonSchema | undefined)?.[key.replaceAll('~1', '/').replaceAll('~0', '~')],
      this.#root,
    );
  }
}

export function expressionsOf(pattern: string): RegExp[] {
  try {
    return [new RegExp(pattern, 'u')];
  } catch {
    return [];
  }
}
