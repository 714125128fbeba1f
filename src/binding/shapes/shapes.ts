import { isDeepStrictEqual } from 'node:util';
import type { ServiceIdentifier } from 'inversify';
import { FaultCollector, messageOf, misdeclared } from '../../errors/declaration-error.js';
import { isSecretName } from '../../errors/censor.js';
import { MultipartFile } from '../../http/multipart/multipart-file.js';
import { ConversionService } from '../conversion/conversion-service.js';
import { isPartial } from '../derived-types.js';
import { checkSource, descriptorOf, type FieldDeclaration, fieldsOf } from '../field.js';
import { offerStoredClass, registerStoredClass } from '../stored-classes.js';
import { CollectionType, isEnum, isLiteralList, isSchema, OneOfType, separatorOf, typeName, unwrap } from '../types.js';
import { Validator } from '../validation/validator.js';
import { schemaShapeOf } from './schema-shape.js';
import {
  ANY,
  type FieldShape,
  type ModelClass,
  type ObjectShape,
  type Shape,
  type Side,
  type UnionShape,
  wrap,
} from './shape.js';

export interface ShapeOptions {
  /** Default: input. */
  readonly side?: Side | undefined;
  /** For a date or time. */
  readonly pattern?: string | undefined;
}

/** What is needed of a plan's services. */
interface Services {
  get<Service>(identifier: ServiceIdentifier<Service>): Service;
  find<Service>(identifier: ServiceIdentifier<Service>): Service | undefined;
}

export function unknownType(): Error {
  return misdeclared(
    'Its type cannot be known: the compiler records none for unions, interfaces, inferred types and classes imported ' +
      'as types, and tsx and esbuild record none at all',
    'Give the decorator a type, as in { type: Int }, or add @Typed(Int)',
  );
}

const byServices = new WeakMap<Services, Shapes>();

export function shapesIn(services: Services): Shapes {
  let shapes = byServices.get(services);
  if (!shapes) byServices.set(services, (shapes = new Shapes(services)));
  return shapes;
}

/** Turns declared types into shapes, for one container. A class or a schema has one shape for each side. */
export class Shapes {
  readonly #services: Services;
  readonly #conversions: ConversionService;
  readonly #known = { input: new Map<unknown, Shape>(), output: new Map<unknown, Shape>() };
  /** The parts of schemas, which two schemas may share. */
  readonly #parts = { input: new Map<unknown, Shape>(), output: new Map<unknown, Shape>() };

  constructor(services: Services) {
    this.#services = services;
    this.#conversions = services.get(ConversionService);
  }

  of(type: unknown, { side = 'input', pattern }: ShapeOptions = {}): Shape {
    const known = this.#known[side];
    const { size } = known;
    try {
      return this.#build(type, side, pattern);
    } catch (error) {
      // A model with a faulty field must fail again for its next user.
      for (const begun of [...known.keys()].slice(size)) known.delete(begun);
      throw error;
    }
  }

  /** The one place where a class's fields are found. */
  fieldsOf(type: unknown, side: Side = 'input'): FieldDeclaration[] {
    const declared = fieldsOf(type);
    if (declared.length > 0 || typeof type !== 'function') return declared;
    return this.#services.find(Validator)?.fieldsOf?.(type as ModelClass, side) ?? [];
  }

  /** Whether it is a class that no converter reads from text. */
  isUnconvertedClass(type: unknown): boolean {
    return typeof type === 'function' && !isSchema(type) && !this.#conversions.converterFor(type);
  }

  /** Whether it is a class with neither a converter nor a `@Field`. What else asks for it comes before its rules. */
  isUndeclaredClass(type: unknown): boolean {
    return this.isUnconvertedClass(type) && fieldsOf(type).length === 0;
  }

  /** Whether it is a class of which nothing is known: it has neither a converter nor fields. */
  isOpaqueClass(type: unknown): boolean {
    return type !== MultipartFile && this.isUnconvertedClass(type) && this.fieldsOf(type).length === 0;
  }

  #build(reference: unknown, side: Side, pattern: string | undefined): Shape {
    const type = unwrap(reference);
    if (type === undefined) throw unknownType();
    const known = this.#known[side];
    if (isSchema(type)) {
      if (!known.has(type)) known.set(type, schemaShapeOf(type, side, this.#conversions, this.#parts[side]));
      return known.get(type)!;
    }
    const converter = this.#conversions.converterFor(type, pattern);
    if (converter) {
      const choices = isEnum(type) || isLiteralList(type) ? (converter.jsonSchema?.enum as string[]) : undefined;
      return { kind: 'scalar', type, converter, pattern, choices, keywords: {} };
    }
    if (type === MultipartFile) return { kind: 'file', isWebFile: false, keywords: {} };
    if (type === File) return { kind: 'file', isWebFile: true, keywords: {} };
    if (type === Object) return ANY;
    if (Array.isArray(type) && type.length === 1) {
      return { kind: 'list', container: 'array', element: this.#build(type[0], side, pattern), keywords: {} };
    }
    if (type instanceof CollectionType) {
      const element = this.#build(type.element, side, pattern);
      return type.kind === 'set'
        ? { kind: 'list', container: 'set', element, keywords: {} }
        : { kind: 'map', container: type.kind, element, keywords: {} };
    }
    if (type === Array || type === Set || type === Map) {
      const example = type === Array ? '[String]' : `${typeName(type).toLowerCase()}Of(String)`;
      throw misdeclared(`The compiler does not record what this ${typeName(type)} holds`, `Give { type: ${example} }`);
    }
    return type instanceof OneOfType ? this.#oneOf(type, side) : (known.get(type) ?? this.#model(type, side));
  }

  #oneOf(type: OneOfType<unknown>, side: Side): UnionShape {
    const branches = new Map<string, Shape>();
    for (const [tag, model] of Object.entries(type.models)) {
      const shape = this.#build(model, side, undefined);
      if (shape.kind !== 'object')
        throw misdeclared(`${typeName(model)} is no model`, 'Give oneOf classes with fields');
      branches.set(tag, shape);
    }
    const discriminator = { name: type.discriminator, branches };
    return { kind: 'union', branches: [...new Set(branches.values())], discriminator, source: type, keywords: {} };
  }

  #model(type: unknown, side: Side): ObjectShape {
    const id = typeName(type);
    const declarations = this.fieldsOf(type, side);
    if (declarations.length === 0) {
      throw misdeclared(
        `There is no converter for ${id}, and it declares no fields`,
        "Bind a Converter for it, or put @Field() on its properties. For class-validator's decorators, bind a ClassValidator",
      );
    }
    const model = type as ModelClass;
    const fields: FieldShape[] = [];
    const shape: ObjectShape = {
      kind: 'object',
      type: model,
      fields,
      isPartial: isPartial(model),
      isRuled: fieldsOf(model).length === 0,
      id,
      source: type,
      keywords: {},
    };
    this.#known[side].set(type, shape);
    if (shape.isRuled) offerStoredClass(model);
    else registerStoredClass(model);
    const faults = new FaultCollector();
    for (const declaration of declarations) {
      faults.attempt(`${id}.${declaration.property}`, () => {
        const field = this.#field(model, declaration, side);
        if (fields.some((other) => other.name === field.name && other.from === field.from)) {
          throw misdeclared(`Another field is called '${field.name}' too`, 'Give each its own name');
        }
        fields.push(field);
      });
    }
    faults.throwIfAny();
    this.#services.find(Validator)?.prepare?.(shape, side);
    return shape;
  }

  #field(model: ModelClass, declaration: FieldDeclaration, side: Side): FieldShape {
    const { property, name = property, required = false, from, writeOnly, secret } = declaration;
    checkSource(from);
    const shape = this.#build(declaration.type, side, declaration.pattern);
    const descriptor = descriptorOf(model, property);
    return {
      name,
      property,
      shape: declaration.nullable ? wrap(shape, { nullable: true, optional: declaration.optional }) : shape,
      required,
      readOnly: declaration.readOnly === true || (descriptor?.get !== undefined && descriptor.set === undefined),
      writeOnly,
      secret: secret === true || isSecretName(property),
      from,
      separator: separatorOf(declaration.split),
      transform: declaration.transform,
      description: declaration.description,
      example: declaration.example,
      deprecated: declaration.deprecated,
    };
  }
}

export function construct(type: ModelClass): Record<string, unknown> {
  try {
    return new type();
  } catch (error) {
    throw misdeclared(
      `${type.name} cannot be made with no arguments: ${messageOf(error)}`,
      "Give its constructor's parameters defaults, or drop them and let its fields be bound",
      error,
    );
  }
}

/** A model's initial values by property, but for those that differ from one instance or moment to the next. */
export function defaultsOf({ type, fields }: ObjectShape): Map<string, unknown> {
  const defaults = new Map<string, unknown>();
  try {
    const [one, other] = type ? [new type(), new type()] : [];
    for (const { property, readOnly } of fields) {
      const value = readOnly ? undefined : one?.[property];
      const isSteady = !(value instanceof Date) && isDeepStrictEqual(value, other?.[property]);
      if (value !== undefined && isSteady) defaults.set(property, value);
    }
  } catch {
    // A class that only ever leaves in responses may need arguments.
  }
  return defaults;
}
