import type { HttpMessage } from '../http/body/http-message.js';
import { encodeText } from '../http/charsets.js';
import { BYTES_TYPE, FORM_TYPE, JSON_TYPE, parseMediaType, TEXT_IN_UTF_8 } from '../http/media-type.js';
import { MultiValueMap } from '../http/multi-value-map.js';
import { toMultiValueMap } from '../http/pairs.js';
import { parseForm } from '../http/url/urlencoded.js';
import { jsonSafe } from './json-safe.js';
import type { MessageConverter } from './message-converter.js';
import { parseJson } from './parse-json.js';

/** Types that stand for the body itself rather than for data in it. */
export function isRawType(type: unknown): boolean {
  return type === String || type === Buffer || type === MultiValueMap;
}

export function readersFor(converters: readonly MessageConverter[], type: unknown): MessageConverter[] {
  return converters.filter((converter) => converter.read && (converter.canRead?.(type) ?? !isRawType(type)));
}

/** Gives a `Buffer` the bytes as sent, whatever their type. */
export class BytesMessageConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = [BYTES_TYPE, '*/*'];

  canRead(type: unknown): boolean {
    return type === Buffer;
  }

  read(message: HttpMessage): unknown {
    return message.bytes;
  }
}

/** Gives a string the body's text, whatever its type, and writes a string as it is. */
export class TextMessageConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['text/plain', '*/*'];

  canRead(type: unknown): boolean {
    return type === String;
  }

  read(message: HttpMessage): unknown {
    return message.text();
  }

  canWrite(value: unknown): boolean {
    return typeof value === 'string';
  }

  write(value: unknown, mediaType: string): unknown {
    if (mediaType === TEXT_IN_UTF_8 || !mediaType.includes(';') || /utf-?8/i.test(mediaType)) return value;
    const { charset } = parseMediaType(mediaType).parameters;
    return charset === undefined ? value : encodeText(value as string, charset);
  }
}

/** Gives a `MultiValueMap` the fields of a form, and writes one where a route produces forms. */
export class FormMessageConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = [FORM_TYPE];

  canRead(type: unknown): boolean {
    return type === MultiValueMap;
  }

  read(message: HttpMessage): unknown {
    return toMultiValueMap(parseForm(message.bytes, message.mediaType.parameters.charset, message.limits));
  }

  canWrite(value: unknown): boolean {
    return value instanceof MultiValueMap;
  }

  write(value: unknown): unknown {
    const form = new URLSearchParams();
    for (const [name, values] of value as MultiValueMap) for (const item of values) form.append(name, item);
    return form.toString();
  }
}

export class JsonMessageConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = [JSON_TYPE, 'application/*+json'];

  read(message: HttpMessage): unknown {
    const text = message.text();
    return text.trim() === '' ? undefined : parseJson(text, message.limits, message.place);
  }

  canWrite(_value: unknown): boolean {
    return true;
  }

  /** Leaves an object to Koa to serialise, so that later middleware can still change it. */
  write(value: unknown): unknown {
    const safe = jsonSafe(value);
    return typeof safe === 'string' ? JSON.stringify(safe) : safe;
  }
}
