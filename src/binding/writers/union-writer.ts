import { alternativesOf, type Discriminator, type ObjectShape, type Shape, type UnionShape } from '../shapes/shape.js';
import { dataOf, type Fields, hasFields, Misfit, misfit, type Writer, type WriterOf } from './writer.js';

function objectsOf(branch: Shape): ObjectShape[] {
  return alternativesOf(branch).filter((shape) => shape.kind === 'object');
}

/** By the value's tag, or else by its class. Gives undefined for a value that has neither. */
function taggedWriter({ name, branches }: Discriminator, writerOf: WriterOf): Writer {
  const options = [...branches].map(([tag, branch]) => {
    const [object] = objectsOf(branch);
    const property = object?.fields.find((field) => field.name === name)?.property ?? name;
    return { tag, property, type: object?.type, write: writerOf(branch) };
  });
  const expected = `one of ${options.map(({ tag }) => tag).join(', ')}`;

  return (value) => {
    const data = dataOf(value);
    if (!hasFields(data)) throw misfit('an object', value);
    const tagAt = (property: string): unknown => data[property] ?? (value as Fields)[property];
    // The tags of oneOf are an object's keys, and so text even where the field is a number.
    let option = options.find(({ tag, property }) => String(tagAt(property)) === String(tag));
    if (!option) {
      const told = options.find(({ property }) => tagAt(property) !== undefined);
      if (told) throw Misfit.within(`.${told.property}`, new Misfit(`must be ${expected}`));
      const owners = options.filter(({ type }) => type && value instanceof type);
      option = owners.find(({ type }) => owners.every((other) => !(other.type!.prototype instanceof type!)));
    }
    if (option) return { [name]: option.tag, ...(option.write(value) as Fields) };
    if (options[0]?.type) throw Misfit.within(`.${options[0].property}`, new Misfit('is missing'));
    return undefined;
  };
}

/** By the first branch that fits, but one that declares all of an object's properties comes before one that does not. */
function firstFitWriter(branches: readonly Shape[], writerOf: WriterOf): Writer {
  const options = branches.map((branch) => ({
    properties: new Set(objectsOf(branch).flatMap(({ fields }) => fields.map(({ property }) => property))),
    write: writerOf(branch),
  }));

  return (value) => {
    const keys = hasFields(value) ? Object.keys(value) : [];
    const whole = options.filter(({ properties }) => keys.every((key) => properties.has(key)));
    for (const { write } of new Set([...whole, ...options])) {
      try {
        return write(value);
      } catch (thrown) {
        if (!(thrown instanceof Misfit) || thrown.isFinal) throw thrown;
      }
    }
    throw misfit('one of the types of its union', value);
  };
}

export function unionWriter({ branches, discriminator }: UnionShape, writerOf: WriterOf): Writer {
  const writeFirstFit = firstFitWriter(branches, writerOf);
  if (!discriminator) return writeFirstFit;
  const writeTagged = taggedWriter(discriminator, writerOf);
  return (value) => writeTagged(value) ?? writeFirstFit(value);
}
