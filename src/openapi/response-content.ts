import type { Shape } from '../binding/shape.js';
import { type JsonSchema, unwrap } from '../binding/types.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import { BYTES_TYPE, includedIn, JSON_TYPE } from '../http/media-type.js';
import { MessageConverters } from '../messages/message-converter.js';
import { bareType } from '../responses/negotiation.js';
import type { Content } from './objects.js';
import { shapeFor } from './request.js';
import type { Schemas } from './schemas.js';

function isText(schema: JsonSchema): boolean {
  const branches = (schema.anyOf ?? schema.oneOf) as JsonSchema[] | undefined;
  if (branches) return branches.every((branch) => branch.type === 'null' || isText(branch));
  const values = (schema.enum as unknown[] | undefined) ?? [schema.const];
  return schema.type === 'string' || values.every((value) => typeof value === 'string');
}

/** A value of the kind that a handler returns for this shape, for converters to say whether they can write it. */
function sampleOf(shape: Shape, schema: JsonSchema): unknown {
  if (shape.kind === 'model') return Object.create(shape.type.prototype as object);
  if (shape.kind === 'scalar' && typeof shape.type === 'function' && shape.type !== String) return {};
  if (isText(schema)) return '';
  return schema.type === 'array' ? [] : {};
}

/** The bodies that a method sends for a declared type. */
export function contentOf(reference: unknown, handler: HandlerMethod, schemas: Schemas): Content | undefined {
  const type = unwrap(reference);
  const produces = (handler.route.mapping?.produces ?? []).map(bareType);
  const under = (types: readonly string[], schema: JsonSchema): Content | undefined =>
    types.length > 0 ? Object.fromEntries(types.map((mediaType) => [mediaType, { schema }])) : undefined;
  if (type === undefined) return under(produces, {});

  const shape = shapeFor(type, handler.services);
  const schema = schemas.of(shape, 'output');
  if (shape.kind === 'file') return under(produces.length > 0 ? produces : [BYTES_TYPE], schema);
  const sample = sampleOf(shape, schemas.resolve(schema));
  if (produces.length === 0) return under([typeof sample === 'string' ? 'text/plain' : JSON_TYPE], schema);
  const writers = handler.services
    .get(MessageConverters)
    .all.filter((converter) => converter.write && (converter.canWrite?.(sample) ?? typeof sample !== 'string'));
  const isWritten = (mediaType: string): boolean => writers.some((it) => includedIn(it.mediaTypes, mediaType));
  return under(shape.kind === 'any' ? produces : produces.filter(isWritten), schema);
}
