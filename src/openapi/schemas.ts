import type { StandardSchemaV1 } from '@standard-schema/spec';
import { dereference, jsonSchemaOf, NATIVE } from '../binding/schema/json-schema.js';
import type { ModelShape, Shape } from '../binding/shape.js';
import { isPlainObject, type JsonSchema } from '../binding/types.js';

export type Side = 'input' | 'output';

const COMPONENTS = '#/components/schemas/';
const NATIVE_SCHEMAS: Readonly<Record<string, JsonSchema>> = {
  date: { type: 'string', format: 'date-time' },
  bigint: { type: ['integer', 'string'] },
};
// These hold data, in which a key called $ref means nothing.
const DATA_KEYWORDS = new Set(['default', 'const', 'enum', 'examples']);

export const BINARY: JsonSchema = { type: 'string', format: 'binary', contentMediaType: 'application/octet-stream' };

function hasRenamedField(shape: Shape, seen = new Set<Shape>()): boolean {
  if (seen.has(shape)) return false;
  seen.add(shape);
  if ('element' in shape) return hasRenamedField(shape.element, seen);
  return (
    shape.kind === 'model' && shape.fields.some((it) => it.name !== it.property || hasRenamedField(it.shape, seen))
  );
}

/** Writes shapes as JSON Schema, and gathers the named ones for `components`. */
export class Schemas {
  readonly components: Record<string, JsonSchema> = {};
  readonly #names = { input: new Map<unknown, string>(), output: new Map<unknown, string>() };

  of(shape: Shape, side: Side = 'input'): JsonSchema {
    switch (shape.kind) {
      case 'scalar':
        return { ...(shape.converter.jsonSchema ?? { type: 'string' }) };
      case 'list':
      case 'set':
        return {
          type: 'array',
          items: this.of(shape.element, side),
          ...(shape.kind === 'set' && { uniqueItems: true }),
        };
      case 'map':
      case 'record':
        return { type: 'object', additionalProperties: this.of(shape.element, side) };
      case 'model':
        // A response is the object itself, so it has the properties' names and not the wire names.
        return side === 'output' && hasRenamedField(shape)
          ? this.#named(shape.type, `${shape.type.name}Output`, side, () => this.#object(shape, side))
          : this.#named(shape.type, shape.type.name, 'input', () => this.#object(shape, 'input'));
      case 'schema':
        return this.#standard(shape.schema, side);
      case 'file':
        return { ...BINARY };
      case 'any':
        return {};
    }
  }

  /** A shape with what `@Valid` adds to it. */
  validated(shape: Shape, schema: StandardSchemaV1 | undefined): JsonSchema {
    const base = this.of(shape);
    if (!schema || (shape.kind === 'schema' && shape.schema === schema)) return base;
    const rules = this.resolve(this.#standard(schema, 'input'));
    if (shape.kind !== 'model') return narrowed(base, rules);
    const object = this.#object(shape, 'input');
    const properties = object.properties as Record<string, JsonSchema>;
    const required = new Set((object.required ?? []) as string[]);
    for (const { name, property, shape: field } of shape.fields) {
      const rule = (rules.properties as Record<string, JsonSchema> | undefined)?.[property];
      if (rule && field.kind === 'scalar') properties[name] = narrowed(properties[name]!, rule);
      if ((rules.required as string[] | undefined)?.includes(property)) required.add(name);
    }
    return { ...object, ...(required.size > 0 && { required: [...required] }) };
  }

  resolve(schema: JsonSchema): JsonSchema {
    const { $ref } = schema;
    return typeof $ref === 'string' ? (this.components[$ref.slice(COMPONENTS.length)] ?? {}) : schema;
  }

  #named(key: unknown, wanted: string, side: Side, build: () => JsonSchema): JsonSchema {
    let name = this.#names[side].get(key);
    if (name === undefined) {
      const base = wanted.replace(/[^\w.-]/g, '_') || 'Schema';
      name = base;
      for (let count = 2; name in this.components; count++) name = `${base}${count}`;
      this.#names[side].set(key, name);
      // Taken before it is built, since it may refer to itself.
      this.components[name] = {};
      this.components[name] = build();
    }
    return { $ref: COMPONENTS + name };
  }

  #object({ fields }: ModelShape, side: Side): JsonSchema {
    const nameOf = (field: ModelShape['fields'][number]): string => (side === 'input' ? field.name : field.property);
    const properties = fields.map((field) => {
      const schema = this.of(field.shape, side);
      return [nameOf(field), field.nullable ? { anyOf: [schema, { type: 'null' }] } : schema];
    });
    const required = fields.filter((field) => field.required).map(nameOf);
    return { type: 'object', properties: Object.fromEntries(properties), ...(required.length > 0 && { required }) };
  }

  /** The schema's own references become components, since `#` means the whole document once it is embedded. */
  #standard(schema: StandardSchemaV1, side: Side): JsonSchema {
    const root = jsonSchemaOf(schema, side) ?? {};
    const rewrite = (node: unknown, isNameMap = false): unknown => {
      if (Array.isArray(node)) return node.map((item) => rewrite(item));
      if (!isPlainObject(node)) return node;
      if (isNameMap) return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, rewrite(value)]));
      const { $schema: _dialect, $defs: _definitions, id: _id, $ref, [NATIVE]: native, ...rest } = node;
      const entries = Object.entries(rest).map(([key, value]) => [
        key,
        DATA_KEYWORDS.has(key) ? value : rewrite(value, /^(patternP|p)roperties$/.test(key)),
      ]);
      const target = typeof $ref === 'string' ? dereference(root, $ref) : undefined;
      const name = String($ref)
        .split('/')
        .at(-1)!
        .replace(/^(#|__schema\d+|lazy\d+)$/, 'Schema');
      const reference = target && this.#named(target, name, side, () => rewrite(target) as JsonSchema);
      return { ...NATIVE_SCHEMAS[native as string], ...Object.fromEntries(entries), ...reference };
    };
    return rewrite(root) as JsonSchema;
  }
}

/** The rules add their bounds. They see the converted value, so only an integer's type is theirs to give. */
function narrowed(base: JsonSchema, rules: JsonSchema): JsonSchema {
  return { ...rules, ...base, ...(rules.type === 'integer' && base.type === 'number' && { type: 'integer' }) };
}
