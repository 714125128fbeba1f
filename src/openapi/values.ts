import {
  alternativesOf,
  coreOf,
  type FieldShape,
  type ObjectShape,
  type Shape,
  unwrapped,
} from '../binding/shapes/shape.js';
import { defaultsOf } from '../binding/shapes/shapes.js';
import type { JsonSchema, Separator } from '../binding/types.js';
import { anyOf } from './merge.js';
import type { Schemas } from './schemas.js';
import { branchesOf } from './variants.js';

/** Something that a request has under one name. */
export interface NamedValue {
  readonly name: string;
  /** Undefined for a model's field that names no source. */
  readonly from: string | undefined;
  readonly required: boolean;
  readonly shape: Shape;
  readonly schema: JsonSchema;
  readonly separator: Separator | false | undefined;
  /** What has to be sent if this is: the required fields of the optional models that it lies in. */
  readonly needs?: readonly string[];
}

/** A nested model that can be listed under dotted names. Null, and names that are not declared, cannot. */
function flattenable(shape: Shape, parents: readonly Shape[]): ObjectShape | undefined {
  const { core, nullable } = unwrapped(shape);
  return core.kind === 'object' && !nullable && !core.rest && !parents.includes(core) ? core : undefined;
}

/** Empty text is absent for a field that may be both that and null, as with `@IsOptional`, so no text is null. */
function asText(field: FieldShape): FieldShape {
  const { shape } = field;
  return shape.kind === 'wrapper' && shape.optional ? { ...field, shape: { ...shape, nullable: undefined } } : field;
}

function fieldsOf(model: ObjectShape, schemas: Schemas, parents: readonly Shape[] = []): NamedValue[] {
  const defaults = defaultsOf(model);
  return model.fields.map(asText).flatMap((field) => {
    const { name, from, required, shape, separator } = field;
    if (field.readOnly) return [];
    const nested = from === undefined ? flattenable(shape, [...parents, model]) : undefined;
    if (!nested) {
      const schema = schemas.ofField(field, defaults.get(field.property), 'input');
      const own = { name, from, required, shape, separator, schema };
      return from === undefined ? [own, ...sourcedFieldsOf(shape, schemas, [model])] : own;
    }
    const within = fieldsOf(nested, schemas, [...parents, model]);
    const listed = within.filter((inner) => inner.from === undefined);
    const needed = required ? [] : listed.filter((inner) => inner.required).map((inner) => inner.name);
    return within.map((inner) => {
      if (!listed.includes(inner)) return { ...inner, required: required && inner.required };
      const needs = [...needed, ...(inner.needs ?? [])].filter((other) => other !== inner.name);
      const path = (other: string): string => `${name}.${other}`;
      return { ...inner, name: path(inner.name), required: required && inner.required, needs: needs.map(path) };
    });
  });
}

/** A union's branches share the names: one is required where each branch requires it. */
function merged(branches: readonly NamedValue[][]): NamedValue[] {
  const all = branches.flat();
  return all.flatMap((value) => {
    const same = all.filter(({ name, from }) => name === value.name && from === value.from);
    if (same[0] !== value) return [];
    const required = same.length >= branches.length && same.every((it) => it.required);
    const shape = { kind: 'union', branches: same.map((it) => it.shape), keywords: {} } as const;
    return { ...value, required, shape, schema: anyOf(same.map(({ schema }) => schema)) };
  });
}

/** What a model is bound from. */
export function valuesOf(model: Shape, schemas: Schemas): NamedValue[] {
  const core = coreOf(model);
  if (core.kind === 'union') return merged(branchesOf(core).map(({ shape }) => valuesOf(shape, schemas)));
  return core.kind === 'object' ? fieldsOf(core, schemas) : [];
}

/** The fields that name a source of their own, at any depth of a value that is otherwise sent whole. */
export function sourcedFieldsOf(shape: Shape, schemas: Schemas, seen: Shape[] = [], isTop = false): NamedValue[] {
  const cores = alternativesOf(shape).filter((core) => !seen.includes(core));
  seen.push(...cores);
  return cores.flatMap((core) => {
    if ('element' in core) return sourcedFieldsOf(core.element, schemas, seen);
    if (core.kind !== 'object') return [];
    const defaults = defaultsOf(core);
    const isCertain = isTop && cores.length === 1;
    return core.fields.flatMap((field) => {
      const required = isCertain && field.required;
      if (field.readOnly) return [];
      if (field.from === undefined) return sourcedFieldsOf(field.shape, schemas, seen, required);
      const schema = schemas.ofField(field, defaults.get(field.property), 'input');
      return { name: field.name, from: field.from, required, shape: field.shape, separator: field.separator, schema };
    });
  });
}
