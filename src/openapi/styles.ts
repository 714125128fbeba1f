import { alternativesOf, type Shape } from '../binding/shapes/shape.js';
import type { Separator } from '../binding/types.js';
import type { Serialization } from './objects.js';

/** OpenAPI's styles reach one level down. What is `deep` has to travel as JSON. */
type Structure = 'single' | 'list' | 'object' | 'deep';

const DELIMITED = { ' ': 'spaceDelimited', '|': 'pipeDelimited' };
const REPEATED: Serialization = { style: 'form', explode: true };
const BRACKETED: Serialization = { style: 'deepObject', explode: true };

function membersOf(core: Shape): readonly Shape[] {
  if (core.kind === 'object') return [...core.fields.map(({ shape }) => shape), ...(core.rest ? [core.rest] : [])];
  if (core.kind === 'tuple') return [...core.items, ...(core.rest ? [core.rest] : [])];
  return 'element' in core ? [core.element] : [];
}

function structureOf(shape: Shape): Structure {
  const options = alternativesOf(shape);
  const members = options.flatMap(membersOf).flatMap((member) => alternativesOf(member));
  if (members.some(({ kind }) => kind !== 'scalar' && kind !== 'file' && kind !== 'any')) return 'deep';
  if (options.some(({ kind }) => kind === 'object' || kind === 'map' || kind === 'any')) return 'object';
  return options.some(({ kind }) => kind === 'list' || kind === 'tuple') ? 'list' : 'single';
}

export function isFiles(shape: Shape): boolean {
  const options = alternativesOf(shape).flatMap((core) => (core.kind === 'list' ? alternativesOf(core.element) : core));
  return options.some(({ kind }) => kind === 'file');
}

/** How a value is written in a place so that it is read whole. Undefined where only JSON text will do. */
export function styleOf(shape: Shape, place: string, separator: Separator | false = ','): Serialization | undefined {
  const structure = structureOf(shape);
  if (structure === 'single' || isFiles(shape)) return {};
  if (structure === 'deep') return undefined;
  switch (place) {
    case 'multipart':
      return structure === 'list' ? REPEATED : undefined;
    case 'query':
    case 'form':
      if (structure === 'object') return BRACKETED;
      return separator === ',' || separator === false ? REPEATED : { style: DELIMITED[separator], explode: false };
    case 'matrix':
      return { explode: separator !== ',' };
    default:
      // One header line, segment or cookie is all that a client sends, and it can only join with commas.
      if (separator !== ',') return undefined;
      return place === 'cookie' ? { style: 'form', explode: false } : {};
  }
}
