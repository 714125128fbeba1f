import type { ServiceIdentifier } from 'inversify';
import type { MaybePromise } from '../../promises/maybe-promise.js';
import type { PathSegment } from '../field-path.js';
import type { FieldDeclaration } from '../field.js';
import type { ModelClass, ObjectShape, Side } from '../shapes/shape.js';
import type { JsonSchema } from '../types.js';

export interface ValidationIssue {
  /** Property names and indexes, from the validated value down. */
  readonly path: readonly PathSegment[];
  readonly message: string;
}

export interface PropertyRules {
  /** JSON Schema keywords, such as `minLength`. */
  readonly schema?: JsonSchema;
  readonly required?: boolean;
  /** The model in this property is validated too. */
  readonly nested?: boolean;
}

/** What `@Valid()` uses when it is given no schema. */
export interface Validator {
  /** Gets a bound model, or a list of them. */
  validate(value: object): MaybePromise<readonly ValidationIssue[]>;
  /** What it asks of a model's properties: for OpenAPI, and to refuse a flood of faults before it has to hold them. */
  describe?(model: new () => object): Readonly<Record<string, PropertyRules>>;
  /** @internal The fields of a class that has rules and no `@Field`. */
  fieldsOf?(model: ModelClass, side: Side): FieldDeclaration[];
  /** @internal Told of each model at mount, once its fields are known. */
  prepare?(model: ObjectShape, side: Side): void;
}

export const Validator: ServiceIdentifier<Validator> = Symbol.for('koa-argument-resolvers/Validator');
