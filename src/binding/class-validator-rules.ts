import { getMetadataStorage, type ValidatorOptions } from 'class-validator';
import { isOwnCondition, type Rule } from './class-validator/rules.js';
import { narrow } from './shapes/shape-kit.js';
import type { JsonSchema } from './types.js';

type Keywords = (...constraints: never[]) => JsonSchema;

const DATE_TIME: Keywords = () => ({ format: 'date-time' });

/** By the name that class-validator gives a rule. The others have no counterpart in JSON Schema. */
const KEYWORDS: Readonly<Record<string, Keywords>> = {
  min: (minimum: number) => ({ minimum }),
  max: (maximum: number) => ({ maximum }),
  isPositive: () => ({ exclusiveMinimum: 0 }),
  isNegative: () => ({ exclusiveMaximum: 0 }),
  isDivisibleBy: (multipleOf: number) => ({ multipleOf }),
  isInt: () => ({ type: 'integer' }),
  minLength: (minLength: number) => ({ minLength }),
  maxLength: (maxLength: number) => ({ maxLength }),
  isLength: (minLength: number, maxLength?: number) => ({ minLength, maxLength }),
  isNotEmpty: () => ({ minLength: 1 }),
  matches(pattern: RegExp | string, modifiers?: string) {
    const { source, flags } = new RegExp(pattern, modifiers);
    return /[ims]/.test(flags) ? {} : { pattern: source };
  },
  isEmail: () => ({ format: 'email' }),
  isUrl: () => ({ format: 'uri' }),
  isUuid: () => ({ format: 'uuid' }),
  isIso8601: DATE_TIME,
  isDateString: DATE_TIME,
  isRFC3339: DATE_TIME,
  isIp: (version?: number | string) => (version ? { format: `ipv${version}` } : {}),
  equals: (value: unknown) => ({ enum: [value] }),
  isIn: (values: unknown[]) => ({ enum: values }),
  isEnum: (entity: object, values: unknown[]) => ({ enum: Array.isArray(entity) ? entity : values }),
  isNotIn: (values: unknown[]) => ({ not: { enum: values } }),
  arrayMinSize: (minItems: number) => ({ minItems }),
  arrayMaxSize: (maxItems: number) => ({ maxItems }),
  arrayNotEmpty: () => ({ minItems: 1 }),
  arrayUnique: () => ({ uniqueItems: true }),
};

/** These hold for a value that is absent. A rule of the application's own may. */
const LETS_ABSENT = /^(isEmpty|notEquals|isNotIn)$/;

function schemaOf(rules: readonly Rule[]): JsonSchema {
  const schema: JsonSchema = {};
  for (const { name = '', constraints = [] } of rules) {
    const keywords = Object.hasOwn(KEYWORDS, name) ? KEYWORDS[name]!(...(constraints as never[])) : {};
    for (const [keyword, value] of Object.entries(keywords)) {
      if (/^(min|max)/.test(keyword)) narrow(schema, keyword, value);
      else schema[keyword] = value;
    }
  }
  return schema;
}

function needsValue({ type, name = '' }: Rule, skipsAbsent: boolean): boolean {
  const isKnown = Object.hasOwn(KEYWORDS, name) || name.startsWith('is');
  return type === 'isDefined' || (!skipsAbsent && type === 'customValidation' && isKnown && !LETS_ABSENT.test(name));
}

/** What class-validator's decorators ask of each of a model's properties, under these options. */
export function rulesOf(
  model: new () => object,
  { always = false, strictGroups = false, groups, skipMissingProperties, skipUndefinedProperties }: ValidatorOptions,
): Record<string, { schema: JsonSchema; required: boolean; nested: boolean }> {
  const storage = getMetadataStorage();
  const all = storage.getTargetValidationMetadatas(model, '', always, strictGroups, groups);
  const skipsAbsent = Boolean(skipMissingProperties || skipUndefinedProperties);
  const described = Object.entries(storage.groupByPropertyName(all)).flatMap(([property, declared]) => {
    const conditions = declared.filter(({ type }) => type === 'conditionalValidation');
    // Rules that hold only on a condition would refuse too much.
    if (conditions.some(isOwnCondition)) return [];
    const rules = declared.filter(({ validateIf }) => !validateIf);
    const each = rules.filter((rule) => rule.each);
    const schema = {
      ...schemaOf(rules.filter((rule) => !rule.each)),
      ...(each.length > 0 && { items: schemaOf(each) }),
    };
    const required = conditions.length === 0 && rules.some((rule) => needsValue(rule, skipsAbsent));
    return [[property, { schema, required, nested: rules.some(({ type }) => type === 'nestedValidation') }] as const];
  });
  return Object.fromEntries(described);
}
