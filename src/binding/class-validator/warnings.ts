import type { ValidatorOptions } from 'class-validator';
import { fieldsOf } from '../field.js';
import { coreOf, type ModelClass, type ObjectShape, type Side } from '../shapes/shape.js';
import { holdsRuledModel } from '../shapes/traits.js';
import { initialValuesOf } from './dto-fields.js';
import { declaredRules, ruledProperties } from './rules.js';
import { transformationsOf } from './transformations.js';

/** A property, and what is wrong with it. */
type Warning = readonly [property: string, text: string];

function withoutField(model: ModelClass): Warning[] {
  const declared = new Set(fieldsOf(model).map(({ property }) => property));
  const dropped = [...ruledProperties(model).keys()].filter((property) => !declared.has(property));
  return dropped.map((it) => [it, 'has validation rules but no @Field, so it is neither bound nor sent. Add @Field()']);
}

/** One with an initial value is taken to be the server's own. */
function withoutRule(model: ModelClass, side: Side): Warning[] {
  const ruled = new Set(declaredRules(model).map(({ propertyName }) => propertyName));
  const isDropped = ([property, value]: [string, unknown]): boolean => {
    const { isExcluded, exposed } = transformationsOf(model, property, side);
    return value === undefined && !ruled.has(property) && !isExcluded && !(exposed && side === 'output');
  };
  const text =
    'has no validation rule, so it is left out. Add one or @Allow(), or give ClassValidator { whitelist: true }';
  return Object.entries(initialValuesOf(model))
    .filter(isDropped)
    .map(([property]) => [property, text]);
}

function unreached({ type, fields }: ObjectShape): Warning[] {
  const nested = declaredRules(type!).filter((rule) => rule.type === 'nestedValidation');
  return fields.flatMap(({ property, shape, readOnly }): Warning[] => {
    if (readOnly || !holdsRuledModel(shape)) return [];
    if (!nested.some(({ propertyName }) => propertyName === property)) {
      return [[property, 'holds a class whose rules do not run. Add @ValidateNested()']];
    }
    const core = coreOf(shape);
    const isRecord = core.kind === 'map' && core.container === 'record';
    return isRecord ? [[property, 'is a record, which class-validator does not look into. Use mapOf']] : [];
  });
}

function untransformed({ type, fields }: ObjectShape): Warning[] {
  return fields
    .filter(({ property }) => transformationsOf(type!, property, 'output').transforms.length > 0)
    .map(({ property }) => [
      property,
      'has a @Transform, which does not run on responses. Give it { toClassOnly: true }',
    ]);
}

const told = new WeakMap<ModelClass, Set<string>>();

/** Tells, once for each class, of what its decorators promise and will not happen. */
export function warnOf(shape: ObjectShape, side: Side, { whitelist }: ValidatorOptions): void {
  const model = shape.type!;
  const warnings = [
    ...(shape.isRuled ? [] : withoutField(model)),
    ...(shape.isRuled && !whitelist ? withoutRule(model, side) : []),
    ...(side === 'input' ? unreached(shape) : []),
    ...(shape.isRuled && side === 'output' ? untransformed(shape) : []),
  ];
  const known = told.get(model) ?? new Set<string>();
  told.set(model, known);
  for (const [property, text] of warnings) {
    const message = `${model.name}.${property} ${text}.`;
    if (!known.has(message)) process.emitWarning(message, 'DeclarationWarning');
    known.add(message);
  }
}
