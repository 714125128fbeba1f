import type { TransformationType } from 'class-transformer';
import { misdeclared } from '../../errors/declaration-error.js';
import { ignore, isThenable } from '../../promises/maybe-promise.js';
import { isPartial } from '../derived-types.js';
import { type FieldDeclaration, fieldsOf } from '../field.js';
import type { ModelClass, Side, Transform } from '../shapes/shape.js';
import { primitiveOf, typeOf } from './property-type.js';
import { declaredRules, isCondition, type Rule, ruledProperties } from './rules.js';
import { DIRECTION, exposedProperties, type Transformations, transformationsOf } from './transformations.js';

/** A new instance's own properties. A class that only ever leaves in responses may need arguments. */
export function initialValuesOf(model: ModelClass): Record<string, unknown> {
  try {
    return { ...new model() };
  } catch {
    return {};
  }
}

/** The fields of a class with class-validator's decorators. Only a property with a rule is ever set by a request. */
export function dtoFieldsOf(model: ModelClass, side: Side): FieldDeclaration[] {
  const rules = declaredRules(model);
  if (rules.length === 0) return [];
  const ruled = ruledProperties(model);
  const exposed = fieldsOf(model, (prototype) =>
    exposedProperties(prototype.constructor as ModelClass).map((property) => ({ property })),
  );
  const properties = new Set([...ruled.keys(), ...exposed.map(({ property }) => property)]);
  return [...properties].flatMap((property) => {
    const own = ruled.has(property) ? rules.filter(({ propertyName }) => propertyName === property) : [];
    return fieldOf(model, property, own, side) ?? [];
  });
}

function fieldOf(model: ModelClass, property: string, rules: Rule[], side: Side): FieldDeclaration | undefined {
  const transformations = transformationsOf(model, property, side);
  const { type: given, exposed, transforms, isExcluded } = transformations;
  if (isExcluded || (side === 'input' && rules.length === 0)) return undefined;
  const mayBeAbsent = rules.every(({ type }) => type === 'whitelistValidation') || rules.some(isCondition);
  const isTransformed = transforms.length > 0;
  return {
    property,
    name: exposed?.options.name ?? property,
    // Worked out when the field is built, so that a fault is told with its property's name.
    type: () => {
      if (side === 'output' && transforms.some(({ options }) => options.toPlainOnly)) {
        throw misdeclared(
          'Its @Transform does not run on responses',
          'Return the value as it is to be sent, and remove it',
        );
      }
      return typeOf({ rules, given, isTransformed, recorded: recordedTypeOf(model, property) }, side);
    },
    nullable: mayBeAbsent,
    optional: mayBeAbsent,
    writeOnly: transformationsOf(model, property, 'output').isExcluded,
    transform: side === 'input' && isTransformed ? transformOf(model, property, transformations) : undefined,
  };
}

/** For `limit = 20` the compiler records nothing, but the value tells. Text is what any value arrives as anyway. */
function recordedTypeOf(model: ModelClass, property: string): unknown {
  const recorded: unknown = Reflect.getMetadata('design:type', model.prototype as object, property);
  if (recorded !== undefined && recorded !== Object && recorded !== Function) return recorded;
  const initial = initialValuesOf(model)[property];
  if (Array.isArray(initial)) return Array;
  return typeof initial === 'string' ? undefined : primitiveOf(initial);
}

/** As in class-transformer, it runs after `@Type`, and for an absent value only with `@Expose`. */
function transformOf(model: ModelClass, key: string, { type, exposed, transforms }: Transformations): Transform {
  const runsForAbsent = exposed !== undefined && !isPartial(model);
  return {
    isFirst: type === undefined,
    apply(sent, whole) {
      if (sent === undefined && !runsForAbsent) return undefined;
      const context = { key, obj: whole(), type: DIRECTION.input as TransformationType, options: {} };
      let value = sent;
      for (const { transformFn } of transforms) {
        value = transformFn({ ...context, value });
        if (!isThenable(value)) continue;
        value.then(ignore, ignore);
        throw misdeclared(`The @Transform of ${model.name}.${key} gives a promise`, 'Make it synchronous');
      }
      return value;
    },
  };
}
