import type { TypeMetadata } from 'class-transformer';
import * as classValidator from 'class-validator';
import { misdeclared } from '../../errors/declaration-error.js';
import { Int } from '../conversion/numbers.js';
import { fieldsOf } from '../field.js';
import type { ModelClass, Side } from '../shapes/shape.js';
import { isLiteralList, mapOf, OneOfType, setOf, type TypeRef } from '../types.js';
import { declaredRules, isOwnCondition, type Rule } from './rules.js';

/** All that is known of a property. */
export interface Clues {
  readonly rules: readonly Rule[];
  /** The compiler's type, where that tells anything. */
  readonly recorded: unknown;
  /** class-transformer's `@Type`. */
  readonly given: TypeMetadata | undefined;
  readonly isTransformed: boolean;
}

const PRIMITIVES: Readonly<Record<string, unknown>> = { string: String, number: Number, boolean: Boolean };
const SCALARS: readonly unknown[] = [String, Number, Boolean, Date, BigInt];

/** The first that a rule's name matches wins. */
const BY_RULE: readonly (readonly [RegExp, unknown])[] = [
  [/^isInt$/, Int],
  [/^(isNumber|min|max|isPositive|isNegative|isDivisibleBy)$/, Number],
  [/^isBoolean$/, Boolean],
  [/^(isDate|minDate|maxDate)$/, Date],
];
const FOR_LISTS = /^(isArray$|array[A-Z])/;
const FOR_ANY_TYPE =
  /^(is(Defined|Optional|Empty|NotEmpty|NotEmptyObject|Object|Instance|In|NotIn|Enum|Latitude|Longitude)|equals|notEquals)$/;

/** The package exports the name of each of its rules, and all but those above take only text. */
function isForText({ name = '' }: Rule): boolean {
  return !FOR_ANY_TYPE.test(name) && !FOR_LISTS.test(name) && Object.values<unknown>(classValidator).includes(name);
}

function choicesOf({ name, constraints }: Rule): unknown {
  if (name === 'isEnum') return constraints.find(isLiteralList);
  if (name === 'isIn') return constraints[0];
  return name === 'equals' ? constraints : undefined;
}

export function primitiveOf(value: unknown): unknown {
  return PRIMITIVES[typeof value];
}

/** A request's choice is left for its rule to refuse, exactly and in its own words. */
function byRules(rules: readonly Rule[], listsChoices: boolean): unknown {
  const choices = rules.map(choicesOf).find(isLiteralList);
  if (choices && listsChoices) return choices;
  const named = BY_RULE.find(([names]) => rules.some(({ name = '' }) => names.test(name)));
  if (named) return named[1];
  if (rules.some(isForText)) return String;
  const types = new Set(choices?.map(primitiveOf));
  return types.size === 1 ? [...types][0] : choices;
}

function byDecorator({ typeFunction, options: { discriminator } }: TypeMetadata): unknown {
  if (discriminator) {
    const models = discriminator.subTypes.map(({ name, value }) => [name, value] as const);
    return new OneOfType(discriminator.property, Object.fromEntries(models));
  }
  if (typeFunction?.length > 0) {
    throw misdeclared('Its @Type depends on the request', 'Give @Type one class, or a discriminator');
  }
  return typeFunction?.();
}

function isModel(type: unknown): boolean {
  return typeof type === 'function' && (fieldsOf(type).length > 0 || declaredRules(type as ModelClass).length > 0);
}

function elementType({ rules, recorded, given, isTransformed }: Clues, own: readonly Rule[], side: Side): unknown {
  const declared = (given && byDecorator(given)) ?? recorded;
  if (rules.some(({ type }) => type === 'nestedValidation')) {
    if (declared !== undefined) return declared;
    throw misdeclared('The class that @ValidateNested is to validate cannot be known', 'Add @Type(() => TheClass)');
  }
  if (given && declared !== undefined && !SCALARS.includes(declared)) return declared;
  const certain = rules.some(isOwnCondition) ? [] : own.filter(({ validateIf }) => !validateIf);
  // Rules that hold only at times may each be for another member of a union.
  const telling = declared === undefined ? certain : own;
  const holdsAlways = certain.length === own.length && own.every(({ groups }) => !groups?.length);
  const type = byRules(telling, side === 'output' && holdsAlways) ?? declared ?? Object;
  // What a transform makes needs no converter.
  return isTransformed && type === recorded && !SCALARS.includes(type) && !isModel(type) ? Object : type;
}

/** The type that the rules ask for, which comes before the compiler's: `@IsDateString() day: Date` is text. */
export function typeOf(clues: Clues, side: Side): unknown {
  const { rules, recorded } = clues;
  const saysList = rules.some(({ each, name = '' }) => each || FOR_LISTS.test(name));
  const container = recorded ?? (saysList ? Array : undefined);
  if (container !== Array && container !== Set && container !== Map) return elementType(clues, rules, side);
  const forItems = rules.filter(({ each }) => each);
  const element = elementType({ ...clues, recorded: undefined }, forItems, side) as TypeRef;
  if (container === Array) return [element];
  return container === Set ? setOf(element) : mapOf(element);
}
