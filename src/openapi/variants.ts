import { choiceConverter } from '../binding/conversion/scalars.js';
import { alternativesOf, type ObjectShape, type Shape, type UnionShape } from '../binding/shapes/shape.js';
import type { Literal } from '../binding/types.js';

/** Marks a shape that was made from a named one, with what to add to the name where both are in a document. */
export interface Variant {
  readonly variant?: string;
}

export interface Branch {
  readonly shape: Shape;
  /** The discriminator's values that lead to it. Undefined where a value of it need not have one. */
  readonly tags: readonly Literal[] | undefined;
}

const tagged = new WeakMap<UnionShape, Branch[]>();

/** A class in `oneOf` may declare its tag as any text, or not at all. */
function withTag(model: ObjectShape, name: string, tags: readonly Literal[]): ObjectShape & Variant {
  const declared = model.fields.find((field) => field.name === name);
  const [own] = declared ? alternativesOf(declared.shape) : [];
  const choices = tags.map((tag) => (own?.kind === 'scalar' && (own.converter.convert(String(tag)) as Literal)) || tag);
  const converter = choiceConverter(choices.map((choice) => [String(choice), choice]));
  const shape = { kind: 'scalar', type: choices, converter, choices, keywords: {} } as const;
  const field = { ...declared, name, property: declared?.property ?? name, shape, required: true, readOnly: false };
  return { ...model, fields: [field, ...model.fields.filter((other) => other !== declared)], variant: 'Tagged' };
}

function branchOf(shape: Shape, { discriminator }: UnionShape, isAsReturned: boolean): Branch {
  if (!discriminator) return { shape, tags: undefined };
  const { name, branches } = discriminator;
  const tags = [...branches].flatMap(([tag, branch]) => (branch === shape ? tag : []));
  if (shape.kind === 'object' && shape.type) {
    return isAsReturned ? { shape, tags: undefined } : { shape: withTag(shape, name, tags), tags };
  }
  const isAlwaysTagged = alternativesOf(shape).every(
    (object) => object.kind === 'object' && object.fields.some((field) => field.name === name && field.required),
  );
  return { shape, tags: isAlwaysTagged ? tags : undefined };
}

/** A union's branches as they are sent. Only the writer of `responses` adds a tag to what a handler returns. */
export function branchesOf(union: UnionShape, isAsReturned = false): Branch[] {
  if (isAsReturned) return union.branches.map((shape) => branchOf(shape, union, true));
  // The same shapes each time, or a union that contains itself would never be met again.
  if (!tagged.has(union)) {
    tagged.set(
      union,
      union.branches.map((shape) => branchOf(shape, union, false)),
    );
  }
  return tagged.get(union)!;
}
