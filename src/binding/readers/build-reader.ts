import type { Binding } from '../binding.js';
import type { Sent } from '../form/form-node.js';
import type { Shape } from '../shapes/shape.js';
import { AnyReader } from './any.js';
import { FileReader } from './file.js';
import { ListReader } from './list.js';
import { MapReader } from './map.js';
import { ModelReader } from './model.js';
import { ObjectReader } from './object.js';
import type { Read, Reader, Setting } from './reader.js';
import { ScalarReader } from './scalar.js';
import { SchemaReader } from './schema.js';
import { SchemaScalarReader, SchemaTextReader } from './schema-scalar.js';
import { TaggedUnionReader } from './tagged-union.js';
import { UnionReader } from './union.js';
import { wrapperReader } from './wrapper.js';

export type ReaderOptions = Omit<Setting, 'readerOf'>;

/** Stands in for a reader that is still being built, where a type contains itself. */
class Recursion implements Reader {
  target!: Reader;

  text(sent: Sent, binding: Binding, existing?: unknown): Read {
    return this.target.text(sent, binding, existing);
  }

  data(value: unknown, binding: Binding, existing?: unknown): Read {
    return this.target.data(value, binding, existing);
  }
}

const built = new WeakMap<Shape, Map<string, Reader>>();

/** The one reader of a shape, for every source. */
export function readerOf(shape: Shape, options: ReaderOptions): Reader {
  const variants = built.get(shape) ?? new Map<string, Reader>();
  const key = `${options.inSchema} ${options.separator}`;
  let reader = variants.get(key);
  if (reader) return reader;
  const recursion = new Recursion();
  built.set(shape, variants.set(key, recursion));
  reader = build(shape, { ...options, readerOf: (child, changes) => readerOf(child, { ...options, ...changes }) });
  variants.set(key, reader);
  return (recursion.target = reader);
}

function build(shape: Shape, setting: Setting): Reader {
  switch (shape.kind) {
    case 'scalar':
      if (!setting.inSchema) return new ScalarReader(shape);
      return shape.type === String ? new SchemaTextReader(shape) : new SchemaScalarReader(shape);
    case 'list':
    case 'tuple':
      return new ListReader(shape, setting);
    case 'map':
      return new MapReader(shape, setting);
    case 'object':
      return shape.type ? new ModelReader(shape, setting) : new ObjectReader(shape, setting);
    case 'union':
      return shape.discriminator ? new TaggedUnionReader(shape, setting) : new UnionReader(shape, setting);
    case 'wrapper':
      return wrapperReader(shape, setting);
    case 'schema':
      return new SchemaReader(shape, setting);
    case 'file':
      return new FileReader(shape, setting);
    case 'any':
      return new AnyReader(setting.inSchema);
  }
}
