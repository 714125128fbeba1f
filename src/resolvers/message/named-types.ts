import { refusals } from '../../errors/faults.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { FORM_TYPE, JSON_TYPE, MULTIPART_TYPE } from '../../http/media-type.js';
import { MultiValueMap } from '../../http/multi-value-map.js';
import { readersFor } from '../../messages/built-in-converters.js';
import { converterFor, type MessageConverter, MessageConverters } from '../../messages/message-converter.js';

/** The types that a route says it consumes, each by its full name. */
export function namedTypesOf({ handler }: MethodParameter): string[] {
  return (handler.route.mapping?.consumes ?? []).filter((type) => !/[!*]/.test(type));
}

/** Converters for the types that are expected and that none of `readers` takes: a form is a form, and the rest is JSON. */
export function standInsFor(
  types: readonly string[],
  readers: readonly MessageConverter[],
  { services }: MethodParameter,
  takesForms: boolean,
): MessageConverter[] {
  const json = converterFor(readers, JSON_TYPE);
  const form = takesForms
    ? converterFor(readersFor(services.get(MessageConverters).all, MultiValueMap), FORM_TYPE)
    : undefined;
  return types.flatMap((type): MessageConverter[] => {
    if (type === MULTIPART_TYPE || converterFor(readers, type)) return [];
    if (type === FORM_TYPE) return form ? [{ mediaTypes: [type], read: (it) => form.read!(it, MultiValueMap) }] : [];
    return json ? [{ mediaTypes: [type], read: (message, target) => readAsJson(json, message, target) }] : [];
  });
}

function readAsJson(
  json: MessageConverter,
  ...[message, target]: Parameters<NonNullable<MessageConverter['read']>>
): unknown {
  const { type } = message.mediaType;
  if (type === 'text/plain' || /^\s*[{[]/.test(message.text())) return json.read!(message, target);
  throw refusals.unsupportedMediaType(message.place, type, json.mediaTypes);
}
