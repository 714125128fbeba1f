import type { StandardSchemaV1 } from '@standard-schema/spec';
import { Binding, INVALID } from '../../binding/binding.js';
import type { Settled } from '../../binding/readers/reader.js';
import { ANY, type SchemaShape, type Shape } from '../../binding/shapes/shape.js';
import { shapesIn } from '../../binding/shapes/shapes.js';
import { holdsRuledModel, itemOptionsOf } from '../../binding/shapes/traits.js';
import { isSchema } from '../../binding/types.js';
import { type Check, type Rules, schemaCheck, validatorCheck } from '../../binding/validation/checks.js';
import { describedRulesOf } from '../../binding/validation/described-rules.js';
import { Validator } from '../../binding/validation/validator.js';
import { misdeclared } from '../../errors/declaration-error.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { type CheckedDecorator, decorateParameter } from '../../handler/parameter-decorator.js';
import { andThen } from '../../promises/maybe-promise.js';
import type { WebRequest } from '../../request/web-request.js';
import { readerFor } from './reader-for.js';

/**
 * Validates the argument after conversion, with a Standard Schema or else with the bound `Validator`. Where the
 * parameter has no other type, the schema is its type.
 *
 * @example create(@RequestBody() @Valid(signupSchema) signup: Signup)
 */
export function Valid(schema?: StandardSchemaV1): CheckedDecorator {
  return decorateParameter({ decorator: Valid, name: 'Valid', source: false, args: [schema], fallbackType: schema });
}

function rulesOf(shape: Shape): Rules {
  return { shape, reader: readerFor(shape, ',', true) };
}

/** The parameter's validation, if it asks for more than its type does. */
export function checkOf(parameter: MethodParameter, shape: Shape): Check | undefined {
  const args = parameter.decoratorArguments(Valid);
  if (!holdsRuledModel(shape)) return args && askedCheck(parameter, shape, args[0]);
  const own = checkBy(parameter.services.get(Validator), shape);
  const asked = args?.[0] && askedCheck(parameter, shape, args[0]);
  return asked
    ? (value, binding) => andThen(own(value, binding), (valid) => (valid === INVALID ? valid : asked(valid, binding)))
    : own;
}

function checkBy(validator: Validator, shape: Shape): Check {
  return validatorCheck(validator, rulesOf(describedRulesOf(shape, validator)), shape);
}

function askedCheck(parameter: MethodParameter, shape: Shape, schema: StandardSchemaV1 | undefined): Check | undefined {
  if (shape.kind === 'schema' && (schema === undefined || schema === shape.schema)) return undefined;
  if (isSchema(schema)) {
    const { inner } = shapesIn(parameter.services).of(schema) as SchemaShape;
    return schemaCheck(schema, rulesOf(inner), shape);
  }
  const isModel = itemOptionsOf(shape).every((option) => option.kind === 'object' && option.type !== undefined);
  const validator = schema === undefined && isModel ? parameter.services.find(Validator) : undefined;
  if (validator) return checkBy(validator, shape);
  throw misdeclared(
    '@Valid has nothing to validate with',
    `Give it a Standard Schema${isModel ? ', or bind a Validator such as ClassValidator' : ''}`,
  );
}

/** Applies `@Valid` to what a resolver gave that knows nothing of it, such as a custom one. */
export function validationAfter(
  parameter: MethodParameter,
): ((value: unknown, request: WebRequest) => unknown) | undefined {
  const check = checkOf(parameter, ANY);
  if (!check) return undefined;
  return (value, request) => {
    if (value === undefined && parameter.hasDefault) return value;
    const binding = new Binding({ source: 'argument', secret: false }, parameter.name, request.limits);
    return andThen(check(value as Settled, binding), (valid) => binding.refusal() ?? valid);
  };
}
