import { alternativesOf, coreOf, type Shape } from '../binding/shapes/shape.js';
import { type JsonSchema, unwrap } from '../binding/types.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import { BYTES_TYPE, includedIn, JSON_TYPE } from '../http/media-type.js';
import { MessageConverters } from '../messages/message-converter.js';
import { FileResource } from '../responses/files/file-resource.js';
import { EVENT_STREAM_TYPE, isItemStreamType, NDJSON_TYPE } from '../responses/items/item-formats.js';
import { bareType } from '../responses/negotiation.js';
import type { Content } from './objects.js';
import type { Schemas, View } from './schemas.js';

/** What a method answers with under one status. */
export interface Body {
  /** Undefined where it declares none. */
  readonly type: unknown;
  readonly view: View;
  /** Whether it yields its items one by one. */
  readonly isStream: boolean;
}

/** Values of the kinds that a handler returns for a shape, by which a converter is chosen. */
function samplesOf(shape: Shape): unknown[] {
  return alternativesOf(shape).flatMap((core): unknown[] => {
    if (core.kind === 'list' || core.kind === 'tuple') return [[]];
    if (core.kind === 'object' && core.type) return [Object.create(core.type.prototype as object)];
    if (core.kind !== 'scalar') return [{}];
    if (core.choices) return [...core.choices];
    const isClass = typeof core.type === 'function' && core.type !== String;
    return [!isClass && (core.converter.jsonSchema?.type ?? 'string') === 'string' ? '' : {}];
  });
}

/** Of the types that a route produces, those that something can write this shape in. */
function writtenTypes(shape: Shape, produces: readonly string[], { services }: HandlerMethod): readonly string[] {
  const samples = samplesOf(shape);
  if (produces.length === 0)
    return [...new Set(samples.map((it) => (typeof it === 'string' ? 'text/plain' : JSON_TYPE)))];
  const writers = services.get(MessageConverters).all.filter((converter) => {
    const canWrite = (sample: unknown): boolean => converter.canWrite?.(sample) ?? typeof sample !== 'string';
    return converter.write && samples.some((sample) => isTrueUnlessRefused(() => canWrite(sample)));
  });
  return produces.filter((type) => isItemStreamType(type) || writers.some((it) => includedIn(it.mediaTypes, type)));
}

/** A converter may look into the value, which a sample has nothing in. */
function isTrueUnlessRefused(ask: () => boolean): boolean {
  try {
    return ask();
  } catch {
    return true;
  }
}

function under(types: readonly string[], schemaFor: (type: string) => JsonSchema): Content | undefined {
  return types.length > 0 ? Object.fromEntries(types.map((type) => [type, { schema: schemaFor(type) }])) : undefined;
}

/** Under a type of events or JSON lines the schema is one item's, which is how client generators read it. */
export function contentOf(body: Body, isError: boolean, handler: HandlerMethod, schemas: Schemas): Content | undefined {
  const { view, isStream } = body;
  const type = unwrap(body.type);
  const produces = (handler.route.mapping?.produces ?? []).map(bareType);
  const streamed = produces.length > 0 ? produces : [NDJSON_TYPE, EVENT_STREAM_TYPE];
  if (type === undefined) return under(isStream ? streamed : produces, () => ({}));

  const shape = schemas.shapeOf(type, view);
  const core = coreOf(shape);
  if (core.kind === 'file') {
    const unnamed = type === FileResource ? [BYTES_TYPE, '*/*'] : [BYTES_TYPE];
    return under(produces.length > 0 ? produces : unnamed, () => schemas.of(shape, view));
  }
  const item = core.kind === 'list' ? core.element : shape;
  if (core.kind === 'any' && !isError && produces.length > 0) return under(produces, () => ({}));
  const written = writtenTypes(shape, isError ? produces.filter((it) => !isItemStreamType(it)) : produces, handler);
  // An error's body is sent even where it cannot be as the route produces.
  const whole = isError && written.length === 0 ? writtenTypes(shape, [], handler) : written;
  return under(isStream ? streamed : whole, (mediaType) => {
    if (isItemStreamType(mediaType)) return schemas.of(item, view);
    const isGathered = isStream && item === shape && /[/+]json$/.test(mediaType);
    return isGathered ? { type: 'array', items: schemas.of(item, view) } : schemas.of(shape, view);
  });
}
