import type { Literal } from '../types.js';
import { alternativesOf, coreOf, type Discriminator, type ObjectShape, type Shape } from './shape.js';

/** The values that a field of a branch can have, if they can be listed. */
function tagsOf(branch: Shape, name: string): Literal[] | undefined {
  const tags: Literal[] = [];
  for (const object of alternativesOf(branch)) {
    const field = object.kind === 'object' ? object.fields.find((it) => it.name === name) : undefined;
    if (!field) return undefined;
    for (const option of alternativesOf(field.shape)) {
      if (option.kind !== 'scalar' || !option.choices) return undefined;
      tags.push(...option.choices);
    }
  }
  return tags.length > 0 ? [...new Set(tags)] : undefined;
}

/** The first field whose value tells the branches apart, whether or not the schema names one. */
export function discriminatorOf(branches: readonly Shape[]): Discriminator | undefined {
  const [first] = branches.length > 1 ? alternativesOf(branches[0]!) : [];
  for (const { name } of first?.kind === 'object' ? first.fields : []) {
    const tags = branches.map((branch) => tagsOf(branch, name));
    if (tags.includes(undefined)) continue;
    const entries = branches.flatMap((branch, index) => tags[index]!.map((tag) => [tag, branch] as const));
    const byTag = new Map(entries);
    if (byTag.size === entries.length) return { name, branches: byTag };
  }
  return undefined;
}

/** One shape for a value that has to fit two. */
export function intersect(one: Shape, other: Shape): Shape {
  const [left, right] = [coreOf(one), coreOf(other)];
  if (left.kind === 'any' || left === right) return other;
  if (left.kind === 'union' || right.kind === 'union') {
    const branches = alternativesOf(left).flatMap((a) => alternativesOf(right).map((b) => intersect(a, b)));
    return { kind: 'union', branches, discriminator: discriminatorOf(branches), keywords: {} };
  }
  if (left.kind === 'object' && right.kind === 'object') return mergeObjects(left, right);
  if (left.kind === 'map' && right.kind === 'object') return intersect(right, left);
  const merged = { id: undefined, source: undefined, keywords: { ...right.keywords, ...left.keywords } };
  if (left.kind === 'object' && right.kind === 'map') return { ...left, ...merged, rest: right.element };
  return left.kind === right.kind ? { ...left, ...merged } : one;
}

function mergeObjects(left: ObjectShape, right: ObjectShape): ObjectShape {
  const fields = new Map(left.fields.map((field) => [field.name, field]));
  for (const field of right.fields) {
    const twin = fields.get(field.name);
    const both = twin && {
      shape: intersect(twin.shape, field.shape),
      required: twin.required || field.required,
      writeOnly: twin.writeOnly || field.writeOnly,
      secret: twin.secret || field.secret,
    };
    fields.set(field.name, { ...field, ...both });
  }
  return { kind: 'object', fields: [...fields.values()], rest: left.rest || right.rest || undefined, keywords: {} };
}
