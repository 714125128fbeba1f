import {
  alternativesOf,
  ANY,
  type FieldShape,
  type ObjectShape,
  type Shape,
  type TupleShape,
  type UnionShape,
  unwrapped,
} from '../binding/shapes/shape.js';
import { defaultsOf, shapesIn } from '../binding/shapes/shapes.js';
import { type JsonSchema, recordOf, unwrap } from '../binding/types.js';
import type { Services } from '../handler/services.js';
import { MultiValueMap } from '../http/multi-value-map.js';
import { jsonSafe } from '../messages/json-safe.js';
import { BYTE_TYPES } from '../responses/contract/contract.js';
import { type Component, Components, type Naming } from './components.js';
import { type Direction, scalarSchema, wireValue } from './scalars.js';
import { branchesOf, type Variant } from './variants.js';

/** `strict` is input whose objects admit no other fields. */
export type View = Direction | 'strict';

const BINARY: JsonSchema = { type: 'string', format: 'binary', contentMediaType: 'application/octet-stream' };
const RANKS = { input: 0, strict: 2, output: 4, returned: 6 };

const isInput = (view: View): boolean => view === 'input' || view === 'strict';

function hasRenamedField(shape: Shape, seen = new Set<Shape>()): boolean {
  return alternativesOf(shape, seen).some((core) => {
    if ('element' in core) return hasRenamedField(core.element, seen);
    return (
      core.kind === 'object' && core.fields.some((it) => it.name !== it.property || hasRenamedField(it.shape, seen))
    );
  });
}

function namingOf(shape: Shape & Variant, view: View): Naming {
  const { id = 'Schema', variant = '' } = shape;
  const rank = RANKS[view] + Number(variant !== '');
  // Its keys are not those that the class's own name stands for.
  if (view === 'returned' && hasRenamedField(shape)) return { id: `${id}Output`, suffix: variant, rank };
  return { id, suffix: variant + (view === 'input' ? '' : view === 'strict' ? 'Strict' : 'Output'), rank };
}

/** Leaves out what is undefined, which would hide the keyword that it is spread over. */
function defined(keywords: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined));
}

function keywordsOf(shape: Shape): JsonSchema {
  const { secret: _secret, default: given, ...keywords } = shape.keywords;
  return defined({ ...(jsonSafe(keywords) as JsonSchema), default: wireValue(shape, given) });
}

/** Writes shapes as JSON Schema, and gathers the named ones. */
export class Schemas {
  readonly components = new Components();
  readonly #services: Services;
  readonly #named = new Map<View, Map<Shape, Component>>();
  /** The shapes with no name that are being written since the last that has one. One that is met again needs a name. */
  #open = new Set<Shape>();

  constructor(services: Services) {
    this.#services = services;
  }

  /** A class that only its own message converter understands is any value. */
  shapeOf(reference: unknown, view: View, pattern?: string): Shape {
    const type = unwrap(reference);
    const shapes = shapesIn(this.#services);
    if (BYTE_TYPES.includes(type)) return { kind: 'file', isWebFile: false, keywords: {} };
    if (type === MultiValueMap) return shapes.of(recordOf([String]));
    if (Array.isArray(type) && type.length === 1 && typeof type[0] === 'function') {
      return { kind: 'list', container: 'array', element: this.shapeOf(type[0], view, pattern), keywords: {} };
    }
    return shapes.isOpaqueClass(type) ? ANY : shapes.of(type, { side: isInput(view) ? 'input' : 'output', pattern });
  }

  ofType(type: unknown, view: View): JsonSchema {
    return this.of(this.shapeOf(type, view), view);
  }

  of(shape: Shape, view: View): JsonSchema {
    if (shape.kind === 'schema') return this.of(shape.inner, view);
    const named = this.#named.get(view) ?? new Map<Shape, Component>();
    this.#named.set(view, named);
    const open = this.#open;
    const needsName = shape.id !== undefined || open.has(shape);
    if (named.has(shape) && (needsName || open.size > 0)) return { $ref: named.get(shape) };
    if (needsName) named.set(shape, this.components.add(namingOf(shape, view)));
    if (open.has(shape)) return { $ref: named.get(shape) };

    this.#open = new Set(needsName ? [] : [...open, shape]);
    const schema = { ...this.#structureOf(shape, view), ...keywordsOf(shape) };
    this.#open = open;
    named.get(shape)?.define(schema);
    return needsName ? { $ref: named.get(shape) } : schema;
  }

  /** A field's schema with all that the field says of itself. `initial` is what its class starts it with. */
  ofField(field: FieldShape, initial: unknown, view: View): JsonSchema {
    const { shape, description, example, deprecated, readOnly, writeOnly } = field;
    const schema = this.of(shape, view);
    const annotations = {
      description: description && [description, schema.description].filter(Boolean).join('\n\n'),
      default: writeOnly || field.secret ? undefined : wireValue(shape, initial),
      examples: example === undefined ? undefined : [wireValue(shape, example) ?? jsonSafe(example)],
      deprecated: deprecated || undefined,
      readOnly: readOnly || undefined,
      writeOnly: writeOnly || undefined,
    };
    // A client would leave out what a schema marks as read-only, though the schema still asks for it.
    const isDemanded = isInput(view) && field.required && schema.readOnly === true;
    return { ...(isDemanded ? defined({ ...schema, readOnly: undefined }) : schema), ...defined(annotations) };
  }

  #structureOf(shape: Exclude<Shape, { kind: 'schema' }>, view: View): JsonSchema {
    switch (shape.kind) {
      case 'scalar':
        return scalarSchema(shape, view === 'strict' ? 'input' : view);
      case 'list':
        return {
          type: 'array',
          items: this.of(shape.element, view),
          ...(shape.container === 'set' && { uniqueItems: true }),
        };
      case 'tuple':
        return this.#tuple(shape, view);
      case 'map':
        return { type: 'object', additionalProperties: this.of(shape.element, view) };
      case 'object':
        return this.#object(shape, view);
      case 'union':
        return this.#union(shape, view);
      case 'wrapper': {
        const inner = shape.encode && view === 'returned' ? {} : this.of(shape.inner, view);
        if (!shape.nullable || unwrapped(shape.inner).nullable) return inner;
        return alternativesOf(shape).length === 0 ? { type: 'null' } : { anyOf: [inner, { type: 'null' }] };
      }
      case 'file':
        return BINARY;
      case 'any':
        return {};
    }
  }

  #tuple({ items, rest }: TupleShape, view: View): JsonSchema {
    const prefixItems = items.map((item) => this.of(item, view));
    const minItems = items.findLastIndex((item) => !unwrapped(item).optional) + 1;
    // Some tools refuse a list that has no `items`, even where there is no room for one.
    const others = rest ? { items: this.of(rest, view) } : { items: {}, maxItems: items.length };
    return { type: 'array', ...(items.length > 0 && { prefixItems }), minItems, ...others };
  }

  #object(shape: ObjectShape, view: View): JsonSchema {
    const nameOf = (field: FieldShape): string => (view === 'returned' ? field.property : field.name);
    const isSent = (field: FieldShape): boolean => !(isInput(view) ? field.readOnly : field.writeOnly);
    const fields = shape.fields.flatMap((field) => {
      if (!isInput(view) || field.from === undefined) return field;
      // It is read from elsewhere, but is no unknown field in a body that is sent back.
      return view === 'strict' ? { ...field, readOnly: true } : [];
    });
    const defaults = defaultsOf(shape);
    const properties = fields.map((field) => {
      const schema = this.ofField(field, defaults.get(field.property), view);
      return [nameOf(field), shape.isPartial ? { ...schema, default: undefined } : schema];
    });
    const required = fields.filter((field) => field.required && isSent(field)).map(nameOf);
    const rest = shape.rest ?? (view === 'strict' ? false : undefined);
    return {
      type: 'object',
      properties: Object.fromEntries(properties),
      ...(required.length > 0 && { required }),
      ...(rest !== undefined && { additionalProperties: rest && this.of(rest, view) }),
    };
  }

  #union(shape: UnionShape, view: View): JsonSchema {
    const { discriminator } = shape;
    const branches = branchesOf(shape, view === 'returned');
    const schemas = branches.map((branch) => this.of(branch.shape, view));
    if (schemas.length === 0) return { not: {} };
    if (!discriminator || !branches.every(({ tags }) => tags)) return { anyOf: schemas };
    const mapping = branches.flatMap(({ tags }, index) => tags!.map((tag) => [tag, schemas[index]!.$ref] as const));
    // OpenAPI's discriminator can only lead from text to a component.
    const canMap = mapping.every(([tag, component]) => typeof tag === 'string' && component !== undefined);
    const named = { propertyName: discriminator.name, mapping: Object.fromEntries(mapping) };
    return { oneOf: schemas, ...(canMap && { discriminator: named }) };
  }
}
