import { jsonSafe } from '../../messages/json-safe.js';
import type { Shape, WrapperShape } from '../shapes/shape.js';
import { listWriter, tupleWriter } from './list-writer.js';
import { mapWriter } from './map-writer.js';
import { objectWriter } from './object-writer.js';
import { scalarWriter } from './scalar-writer.js';
import { unionWriter } from './union-writer.js';
import { dataOf, Misfit, type Writer } from './writer.js';

/** How often a type may stand within itself, before that is taken for a cycle. */
const DEEPEST = 500;

const writers = new WeakMap<Shape, Writer>();

/** A shape has one writer, made when it is first asked for. */
export function writerOf(shape: Shape): Writer {
  let writer = writers.get(shape);
  if (writer) return writer;
  writers.set(shape, recursion(shape));
  writers.set(shape, (writer = build(shape)));
  return writer;
}

/** What a type that contains itself gets for itself. */
function recursion(shape: Shape): Writer {
  let depth = 0;
  return (value) => {
    if (depth === DEEPEST) throw new Misfit('contains itself, or is nested too deeply', true);
    depth++;
    try {
      return writerOf(shape)(value);
    } finally {
      depth--;
    }
  };
}

function build(shape: Shape): Writer {
  switch (shape.kind) {
    case 'scalar':
      return scalarWriter(shape);
    case 'list':
      return listWriter(shape, writerOf);
    case 'tuple':
      return tupleWriter(shape, writerOf);
    case 'map':
      return mapWriter(shape, writerOf);
    case 'object':
      return objectWriter(shape, writerOf);
    case 'union':
      return unionWriter(shape, writerOf);
    case 'wrapper':
      return wrapperWriter(shape);
    case 'schema':
      return writerOf(shape.inner);
    case 'any':
      return shape.isUndescribed ? writeUndescribed : jsonSafe;
    case 'file':
      return refuseFile;
  }
}

function wrapperWriter({ inner, nullable, encode }: WrapperShape): Writer {
  const write = writerOf(inner);
  if (encode) return (value) => write(encoded(encode, value));
  return nullable ? (value) => (value === null ? null : write(value)) : write;
}

function encoded(encode: Writer, value: unknown): unknown {
  try {
    return encode(value);
  } catch {
    throw new Misfit('is refused by its codec');
  }
}

/** No field is declared here, so only what has none may leave. */
function writeUndescribed(value: unknown): unknown {
  const data = dataOf(value);
  if (Array.isArray(data)) return data.map(writeUndescribed);
  const safe = jsonSafe(data);
  if (typeof safe !== 'object' || safe === null) return safe;
  throw new Misfit('is an object that its schema does not describe: pipe the transform into a schema');
}

function refuseFile(): never {
  throw new Misfit('is a file, which data cannot hold: make its field writeOnly');
}
