import { misdeclared } from '../errors/declaration-error.js';
import { deriveFields, type FieldDeclaration } from './field.js';
import { isSchema, typeName } from './types.js';

type Model<Instance = object> = new (...args: never[]) => Instance;
type Fields = Record<string, unknown>;

/** How a class differs from the model that it was made from. */
interface Derivation {
  readonly isPartial: boolean;
  has(property: string): boolean;
}

const derivations = new WeakMap<object, Derivation>();

function derivationsOf(prototype: object | null): Derivation[] {
  if (!prototype) return [];
  const own = derivations.get(prototype);
  return [...(own ? [own] : []), ...derivationsOf(Reflect.getPrototypeOf(prototype))];
}

export function isPartial(model: Model): boolean {
  return derivationsOf(model.prototype as object).some((derivation) => derivation.isPartial);
}

/** It inherits from the model, whose validation rules then apply, but does not run the model's constructor on itself. */
function derive(model: Model, name: string, derivation: Derivation): Model<never> {
  class Derived {
    constructor() {
      if (derivation.isPartial) return;
      for (const [property, value] of Object.entries(new model())) {
        if (derivation.has(property)) (this as Fields)[property] = value;
      }
    }
  }
  Object.setPrototypeOf(Derived.prototype, model.prototype as object);
  Object.defineProperty(Derived, 'name', { value: name });
  derivations.set(Derived.prototype, derivation);
  const loosen = (field: FieldDeclaration): FieldDeclaration =>
    derivation.isPartial ? { ...field, required: false } : field;
  deriveFields(Derived, (fields) => fields.filter(({ property }) => derivation.has(property)).map(loosen));
  return Derived as Model<never>;
}

const derived = new WeakMap<Model, Map<string, Model<never>>>();

/** The same class for the same request, so that it is one component in OpenAPI and one name in a session. */
function deriveOnce(model: Model, name: string, derivation: Derivation): Model<never> {
  if (typeof model !== 'function' || isSchema(model)) {
    throw misdeclared(`${typeName(model)} is no class with fields`, 'Use a model; a schema has its own means for this');
  }
  const known = derived.get(model) ?? new Map<string, Model<never>>();
  if (!known.has(name)) derived.set(model, known.set(name, derive(model, name, derivation)));
  return known.get(name)!;
}

function titled(properties: readonly string[]): string {
  return properties.map((property) => property.charAt(0).toUpperCase() + property.slice(1)).join('');
}

/**
 * A model for PATCH: nothing is required, nothing has a default, and it has only the keys that were sent.
 *
 * @example update(@RequestBody({ type: partialOf(User) }) patch: Partial<User>)
 */
export function partialOf<Instance extends object>(model: Model<Instance>): new () => Partial<Instance> {
  return deriveOnce(model, `Partial${typeName(model)}`, { isPartial: true, has: () => true });
}

/** A model with only these properties. */
export function pickOf<Instance extends object, const Key extends keyof Instance & string>(
  model: Model<Instance>,
  ...properties: readonly (Key | readonly Key[])[]
): new () => Pick<Instance, Key> {
  const picked = properties.flat() as string[];
  const has = (property: string): boolean => picked.includes(property);
  return deriveOnce(model, `${typeName(model)}With${titled(picked)}`, { isPartial: false, has });
}

/** A model without these properties. */
export function omitOf<Instance extends object, const Key extends keyof Instance & string>(
  model: Model<Instance>,
  ...properties: readonly (Key | readonly Key[])[]
): new () => Omit<Instance, Key> {
  const omitted = properties.flat() as string[];
  const has = (property: string): boolean => !omitted.includes(property);
  return deriveOnce(model, `${typeName(model)}Without${titled(omitted)}`, { isPartial: false, has });
}
