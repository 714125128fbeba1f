import { getMetadataStorage, IsOptional } from 'class-validator';
import { fieldsOf } from '../field.js';
import type { ModelClass } from '../shapes/shape.js';

export type Rule = ReturnType<ReturnType<typeof getMetadataStorage>['getTargetValidationMetadatas']>[number];

/** Those that `loosenDerived` made, which nobody declared. */
const added = new WeakSet<Rule>();

/** A class and its ancestors, nearest first. */
export function lineageOf(model: ModelClass): ModelClass[] {
  const parent = Reflect.getPrototypeOf(model.prototype as object);
  return [model, ...(parent && parent !== Object.prototype ? lineageOf(parent.constructor as ModelClass) : [])];
}

function declaredOn(model: ModelClass): Rule[] {
  const rules = getMetadataStorage().getTargetValidationMetadatas(model, '', false, false);
  return rules.filter((rule) => rule.target === model && !added.has(rule));
}

/** A class's rules in every group. Those of a subclass replace the inherited ones of their kind. */
export function declaredRules(model: ModelClass): Rule[] {
  return lineageOf(model).reduce<Rule[]>((nearer, owner) => {
    const isReplaced = ({ propertyName, type }: Rule): boolean =>
      nearer.some((rule) => rule.propertyName === propertyName && rule.type === type);
    return [...nearer, ...declaredOn(owner).filter((rule) => !isReplaced(rule))];
  }, []);
}

/** The properties with a rule that a class has kept, inherited ones first, each with whether its absence counts. */
export function ruledProperties(model: ModelClass): Map<string, boolean> {
  const fields = fieldsOf(model, (prototype) =>
    declaredOn(prototype.constructor as ModelClass).map(({ propertyName }) => ({
      property: propertyName,
      required: true,
    })),
  );
  return new Map(fields.map(({ property, required }) => [property, required!]));
}

export function isCondition({ type }: Rule): boolean {
  return type === 'conditionalValidation';
}

class Optional {}
IsOptional()(Optional.prototype, 'sample');

/** Whether it is a condition other than `@IsOptional`, which early in class-validator 0.14 is known only by its code. */
export function isOwnCondition(rule: Rule): boolean {
  if (!isCondition(rule) || rule.name === 'isOptional') return false;
  return String(rule.constraints[0]) !== String(declaredOn(Optional as ModelClass)[0]!.constraints[0]);
}

const loosened = new WeakSet<ModelClass>();

/** Tells class-validator what `partialOf`, `pickOf` and `omitOf` leave out, so that no rule runs for its absence. */
export function loosenDerived(model: ModelClass): void {
  if (loosened.has(model)) return;
  loosened.add(model);
  const counts = ruledProperties(model);
  const rules = declaredRules(model).filter(({ propertyName }) => !counts.get(propertyName));
  const conditions = [...new Map(rules.map((rule) => [rule.propertyName, rule])).values()].map(
    ({ propertyName, message }): Rule => ({
      type: 'conditionalValidation',
      name: 'isOptional',
      target: model,
      propertyName,
      // A subclass inherits this, and may have declared the property again.
      constraints: [(object: object, value: unknown) => value !== undefined || object.constructor !== model],
      constraintCls: Object,
      message,
      groups: [],
      always: true,
      each: false,
      validationTypeOptions: undefined,
    }),
  );
  // A class's own condition hides those that it inherits, so it gets them as its own.
  for (const rule of [...conditions, ...rules.map((inherited) => Object.assign({}, inherited, { target: model }))]) {
    added.add(rule);
    getMetadataStorage().addValidationMetadata(rule);
  }
}
