import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ServiceIdentifier } from 'inversify';
import { faults } from '../errors/faults.js';
import { andThen, type MaybePromise } from '../promises/maybe-promise.js';
import { type Binding, INVALID } from './binding.js';
import { countIssues, validateWithinLimit } from './fault-flood.js';
import { formatFieldPath, type PathSegment, valueAt } from './field-path.js';
import { pathOf } from './schema/issues.js';
import { isList, type Shape } from './shape.js';

export interface ValidationIssue {
  /** Property names and indexes, from the validated value down. */
  readonly path: readonly PathSegment[];
  readonly message: string;
}

/** What `@Valid()` uses when it is given no schema. */
export interface Validator {
  /** Gets a bound model, or a list of them. */
  validate(value: object): MaybePromise<readonly ValidationIssue[]>;
}

export const Validator: ServiceIdentifier<Validator> = Symbol.for('koa-argument-resolvers/Validator');

type Fields = Record<string, unknown>;

/** Validates a bound value, records the faults, and gives the value to go on with. */
export type Check = (value: unknown, binding: Binding) => unknown;

/** Passes over a value that is absent or did not bind. */
export function applyCheck(check: Check | undefined, bound: unknown, binding: Binding): unknown {
  if (!check) return bound;
  return andThen(bound, (value) => (value === INVALID || value === undefined ? value : check(value, binding)));
}

export function validatorCheck(validator: Validator, shape: Shape): Check {
  const validate = (data: unknown): MaybePromise<readonly ValidationIssue[]> => validator.validate(data as object);
  return (value, binding) =>
    andThen(
      validateWithinLimit(value, validate, (issues) => issues.length, binding),
      (issues) => record(issues, (issue) => issue.path, shape, value, binding),
    );
}

export function schemaCheck(schema: StandardSchemaV1, shape: Shape): Check {
  const validate = (data: unknown): MaybePromise<StandardSchemaV1.Result<unknown>> =>
    schema['~standard'].validate(data);
  return (value, binding) =>
    andThen(validateWithinLimit(withoutAbsent(shape, value), validate, countIssues, binding), (result) =>
      result.issues ? record(result.issues, pathOf, shape, value, binding) : adopt(shape, value, result.value),
    );
}

function record<Issue extends { readonly message: string }>(
  issues: readonly Issue[],
  pathTo: (issue: Issue) => readonly PathSegment[],
  shape: Shape,
  value: unknown,
  binding: Binding,
): unknown {
  // A field that did not convert is absent, which the validator would report as a second fault.
  const failed = new Set<string>();
  for (const { name = '' } of binding.faults) {
    for (const { index } of `${name}.`.matchAll(/[.[]/g)) failed.add(name.slice(0, index));
  }
  for (const issue of issues) {
    const path = pathTo(issue);
    const wirePath = toWirePath(shape, path);
    if (failed.size > 0 && failed.has(formatFieldPath(wirePath))) continue;
    binding.reject(() => faults.constraint(binding.placeAt(wirePath), issue.message, valueAt(value, path)));
  }
  return value;
}

function toWirePath(root: Shape, path: readonly PathSegment[]): PathSegment[] {
  let shape: Shape | undefined = root;
  return path.map((segment) => {
    const field = shape?.kind === 'model' ? shape.fields.find(({ property }) => property === segment) : undefined;
    shape = field?.shape ?? (shape && 'element' in shape ? shape.element : undefined);
    return field?.name ?? segment;
  });
}

/** A class defines its absent fields as undefined, and some schemas tell that from a key that is not there. */
function withoutAbsent(shape: Shape, value: unknown): unknown {
  if (shape.kind === 'list' && Array.isArray(value)) return value.map((item) => withoutAbsent(shape.element, item));
  if (shape.kind !== 'model' || !(value instanceof shape.type)) return value;
  const copy = Object.create(shape.type.prototype as object) as Fields;
  for (const { property, shape: fieldShape } of shape.fields) {
    if (value[property] === undefined) continue;
    const field = withoutAbsent(fieldShape, value[property]);
    Object.defineProperty(copy, property, { value: field, enumerable: true, writable: true, configurable: true });
  }
  return copy;
}

/** Takes over what the schema trimmed or defaulted, and keeps models instances of their classes. */
function adopt(shape: Shape, bound: unknown, output: unknown): unknown {
  if (isList(shape) && Array.isArray(bound) && Array.isArray(output)) {
    return output.map((item, index) => adopt(shape.element, bound[index], item));
  }
  if (shape.kind !== 'model' || typeof output !== 'object' || output === null) return output;
  const target = bound instanceof shape.type ? bound : new shape.type();
  for (const { property, shape: fieldShape } of shape.fields) {
    if (property in output) target[property] = adopt(fieldShape, target[property], (output as Fields)[property]);
  }
  return target;
}
