import type { StandardSchemaV1 } from '@standard-schema/spec';
import { FaultCollector, misdeclared } from '../errors/declaration-error.js';
import { MultipartFile } from '../http/multipart/multipart-file.js';
import { registerStoredClass } from './stored-classes.js';
import type { ConversionService } from './conversion/conversion-service.js';
import { BIGINT, Int, NUMBER } from './conversion/numbers.js';
import { fieldsOf } from './field.js';
import { type Hint, hintFor } from './schema/hint.js';
import { CollectionType, type Converter, isSchema, typeName, unwrap } from './types.js';

export interface ScalarShape {
  readonly kind: 'scalar';
  readonly type: unknown;
  readonly converter: Converter;
  /** Text is neither trimmed nor absent when empty. */
  readonly isText: boolean;
  readonly isNumeric: boolean;
}

export interface ListShape {
  readonly kind: 'list' | 'set';
  readonly element: Shape;
  readonly split: boolean;
}

export interface MapShape {
  readonly kind: 'map' | 'record';
  readonly element: Shape;
}

export interface FieldShape {
  readonly property: string;
  readonly name: string;
  readonly shape: Shape;
  readonly required: boolean;
  readonly nullable: boolean;
}

export interface ModelShape {
  readonly kind: 'model';
  readonly type: new () => Record<string, unknown>;
  readonly fields: FieldShape[];
}

export interface SchemaShape {
  readonly kind: 'schema';
  readonly schema: StandardSchemaV1;
  /** Undefined for a schema that does not tell what it takes. */
  readonly hint: Hint | undefined;
  readonly split: boolean;
}

/** A declared type, worked out once: all that binding and OpenAPI need to know of it. */
export type Shape = ScalarShape | ListShape | MapShape | ModelShape | SchemaShape | { kind: 'file' } | { kind: 'any' };

export interface ShapeOptions {
  readonly pattern?: string | undefined;
  readonly split?: boolean | string | undefined;
}

export function unknownType(): Error {
  return misdeclared(
    'Its type cannot be known: the compiler records none for unions, interfaces, inferred types and classes imported ' +
      'as types, and tsx and esbuild record none at all',
    'Give the decorator a type, as in { type: Int }, or add @Typed(Int)',
  );
}

const modelCaches = new WeakMap<ConversionService, Map<unknown, ModelShape>>();

export function shapeOf(type: unknown, conversions: ConversionService, options: ShapeOptions = {}): Shape {
  const known = modelCaches.get(conversions) ?? new Map<unknown, ModelShape>();
  const builder = new ShapeBuilder(conversions, known);
  const shape = builder.build(type, options);
  // Only now, since a model with a faulty field must fail again for its next user.
  for (const [model, built] of builder.models) known.set(model, built);
  modelCaches.set(conversions, known);
  return shape;
}

class ShapeBuilder {
  readonly models = new Map<unknown, ModelShape>();
  readonly #conversions: ConversionService;
  readonly #known: ReadonlyMap<unknown, ModelShape>;

  constructor(conversions: ConversionService, known: ReadonlyMap<unknown, ModelShape>) {
    this.#conversions = conversions;
    this.#known = known;
  }

  build(reference: unknown, options: ShapeOptions): Shape {
    const type = unwrap(reference);
    const split = options.split !== false;
    if (type === undefined) throw unknownType();
    if (isSchema(type)) return { kind: 'schema', schema: type, hint: hintFor(type, this.#conversions), split };
    const converter = this.#conversions.converterFor(type, options.pattern);
    if (converter) {
      const isNumeric = converter === Int || converter === NUMBER || converter === BIGINT;
      return { kind: 'scalar', type, converter, isText: type === String, isNumeric };
    }
    if (type === MultipartFile) return { kind: 'file' };
    if (type === Object) return { kind: 'any' };
    if (Array.isArray(type) && type.length === 1) return { kind: 'list', element: this.build(type[0], options), split };
    if (type instanceof CollectionType) return { kind: type.kind, element: this.build(type.element, options), split };
    if (type === Array || type === Set || type === Map) {
      const example = type === Array ? '[String]' : `${typeName(type).toLowerCase()}Of(String)`;
      throw misdeclared(`The compiler does not record what this ${typeName(type)} holds`, `Give { type: ${example} }`);
    }
    return this.#known.get(type) ?? this.models.get(type) ?? this.#model(type);
  }

  #model(type: unknown): ModelShape {
    const name = typeName(type);
    const declarations = fieldsOf(type);
    if (declarations.length === 0) {
      throw misdeclared(
        `There is no converter for ${name}, and it declares no fields`,
        'Bind a Converter for it, or put @Field() on its properties',
      );
    }
    const shape: ModelShape = { kind: 'model', type: type as ModelShape['type'], fields: [] };
    this.models.set(type, shape);
    registerStoredClass(shape.type);
    const faults = new FaultCollector();
    for (const field of declarations) {
      const { property, name: wireName = property, required = false, nullable = false } = field;
      faults.attempt(`${name}.${property}`, () => {
        if (shape.fields.some((other) => other.name === wireName)) {
          throw misdeclared(`Another field is called '${wireName}' too`, 'Give each its own name');
        }
        shape.fields.push({ property, name: wireName, shape: this.build(field.type, field), required, nullable });
      });
    }
    faults.throwIfAny();
    return shape;
  }
}

/** Whether it is a class that no converter reads from text. */
export function isOpaqueClass(type: unknown, conversions: ConversionService): boolean {
  return typeof type === 'function' && !isSchema(type) && !conversions.converterFor(type);
}

export function isList(shape: Shape): shape is ListShape {
  return shape.kind === 'list' || shape.kind === 'set';
}

export function isFiles(shape: Shape): boolean {
  return (isList(shape) ? shape.element : shape).kind === 'file';
}

export function expectationOf(shape: Shape): string {
  switch (shape.kind) {
    case 'scalar':
      return shape.converter.expected;
    case 'list':
    case 'set':
      return `a list, each item ${expectationOf(shape.element)}`;
    case 'file':
      return 'a file in a multipart/form-data body';
    case 'schema':
    case 'any':
      return 'a value';
    default:
      return 'an object';
  }
}
