import type { ServiceIdentifier } from 'inversify';
import { isRawType, readersFor } from '../../messages/built-in-converters.js';
import { converterFor, type MessageConverter, MessageConverters } from '../../messages/message-converter.js';
import { checkConstructible } from '../../binding/shapes/constructible.js';
import { ANY, type Shape } from '../../binding/shapes/shape.js';
import { shapesIn } from '../../binding/shapes/shapes.js';
import { typeName, unwrap } from '../../binding/types.js';
import { messageOf, misdeclared } from '../../errors/declaration-error.js';
import { BODY, type Place, refusals } from '../../errors/faults.js';
import { RequestError, shorten } from '../../errors/request-error.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { identifierFor } from '../../handler/services.js';
import type { HttpMessage } from '../../http/body/http-message.js';
import { hasInexactInteger, type ParsedElsewhere } from '../../http/body/parsed-elsewhere.js';
import { andThen, isThenable, type MaybePromise } from '../../promises/maybe-promise.js';
import { FORM_TYPE, includedIn, JSON_TYPE, MULTIPART_TYPE } from '../../http/media-type.js';
import { MultiValueMap } from '../../http/multi-value-map.js';
import { toMultiValueMap } from '../../http/pairs.js';
import type { WebRequest } from '../../request/web-request.js';
import { isModelType } from '../typing/model-type.js';
import { standInsFor } from './named-types.js';

/** Steps into the reading of `@RequestBody`, `@RequestPart` and entity parameters. Each hook may be asynchronous. */
export interface RequestBodyAdvice {
  /** Asked when a plan is made. */
  supports(parameter: MethodParameter): boolean;
  /** May change the bytes and their type, with `message.with(…)`. */
  beforeBodyRead?(message: HttpMessage, parameter: MethodParameter, request: WebRequest): MaybePromise<HttpMessage>;
  /** Gets the data that the converter read, and returns the data to bind and validate. */
  afterBodyRead?(data: unknown, parameter: MethodParameter, request: WebRequest): unknown;
  /** Returns the data to bind in place of an empty body, or undefined to leave it absent. */
  handleEmptyBody?(parameter: MethodParameter, request: WebRequest): unknown;
}

export const RequestBodyAdvice: ServiceIdentifier<RequestBodyAdvice> = identifierFor('RequestBodyAdvice');

/** All the bound advice, in order. */
export const ADVICE_CHAIN: ServiceIdentifier<readonly RequestBodyAdvice[]> = identifierFor('advice chain');

/** Reads one parameter's messages into data, through the advice and a message converter. */
export class MessageReader {
  readonly shape: Shape;
  readonly #parameter: MethodParameter;
  readonly #type: unknown;
  readonly #converters: readonly MessageConverter[];
  readonly #advice: readonly RequestBodyAdvice[];
  readonly #changesBytes: boolean;
  /** Those that read another format than JSON. */
  readonly #foreign: readonly MessageConverter[];
  /** The types of form that the route names, and that are bound as forms. */
  readonly formTypes: readonly string[];

  /** `expected` are media types to be read even though no converter names them. */
  constructor(parameter: MethodParameter, type: unknown, expected: readonly string[], pattern?: string) {
    const { services } = parameter;
    this.#parameter = parameter;
    this.#type = unwrap(type);
    this.#converters = readersFor(services.get(MessageConverters).all, this.#type);
    const shapes = shapesIn(services);
    // A class with no `@Field` is left to the converters that ask for it.
    const builders = this.#converters.filter((converter) => converter.canRead && !converter.canRead(Object));
    const isBuilt = builders.length > 0 && shapes.isUndeclaredClass(this.#type);
    if (isBuilt) this.#converters = builders;
    this.shape = isBuilt ? ANY : shapes.of(this.#type, { pattern });
    checkConstructible(this.shape);
    if (this.#converters.length === 0) {
      throw misdeclared(`No message converter reads ${typeName(type)}`, 'Bind a MessageConverter that does');
    }
    this.#advice = services.get(ADVICE_CHAIN).filter((advice) => advice.supports(parameter));
    this.#changesBytes = this.#advice.some((advice) => advice.beforeBodyRead !== undefined);
    this.#foreign = this.#converters.filter(({ mediaTypes }) => !includedIn(mediaTypes, JSON_TYPE));
    const isModel = isModelType({ type, services });
    // Parts are never one message, so advice that has to see the bytes would be passed by.
    const forms = this.#changesBytes ? [FORM_TYPE] : [FORM_TYPE, MULTIPART_TYPE];
    this.formTypes = forms.filter((it) => isModel && expected.includes(it) && !converterFor(this.#converters, it));
    this.#converters = [...this.#converters, ...standInsFor(expected, this.#converters, parameter, isModel)];
  }

  isJson(mediaType: string): boolean {
    return mediaType === JSON_TYPE || !converterFor(this.#foreign, mediaType);
  }

  /** Calls `use` with the body's data, or with undefined where there is none. */
  readBody(request: WebRequest, use: (data: unknown) => unknown): unknown {
    const source = request.bodySource;
    if (!source.present) return andThen(this.readNothing(request), use);
    const isForm = this.formTypes.length > 0 && this.formTypes.includes(source.mediaType.type);
    if (isForm && source.isMultipart) return this.#readForm(source.multipart(), request, use);
    // Refusing now spares reading a body that nothing could convert.
    const isSized = request.ctx.req.headers['content-length'] !== undefined;
    if (!this.#changesBytes && (isSized || source.parsed)) this.#converterFor(source.mediaType.type, BODY);
    if (source.parsed && !this.#changesBytes) {
      if (isForm || this.#type === MultiValueMap)
        return this.#readForm(source.form().then(toMultiValueMap), request, use);
      if (this.#canUse(source.parsed, request)) return andThen(this.#afterRead(source.parsed.body, request), use);
    }
    return source.bytes().then((bytes) => {
      return andThen(bytes.length === 0 ? this.readNothing(request) : this.read(source.toMessage(bytes), request), use);
    });
  }

  read(message: HttpMessage, request: WebRequest): unknown {
    if (this.#advice.length === 0) return this.#convert(message);
    return (async () => {
      let changed = message;
      for (const advice of this.#advice)
        changed = (await advice.beforeBodyRead?.(changed, this.#parameter, request)) ?? changed;
      const data = await this.#convert(changed);
      return data === undefined ? this.readNothing(request) : this.#afterRead(data, request);
    })();
  }

  readNothing(request: WebRequest): unknown {
    const ask = (data: unknown, advice: RequestBodyAdvice): unknown =>
      andThen(data, (given) => given ?? advice.handleEmptyBody?.(this.#parameter, request));
    return this.#advice.reduce(ask, undefined);
  }

  #readForm(form: MaybePromise<object>, request: WebRequest, use: (data: unknown) => unknown): unknown {
    return andThen(form, (read) => andThen(this.#afterRead(read, request), use));
  }

  #afterRead(read: unknown, request: WebRequest): unknown {
    const pass = (data: unknown, advice: RequestBodyAdvice): unknown =>
      advice.afterBodyRead ? andThen(data, (given) => advice.afterBodyRead!(given, this.#parameter, request)) : data;
    return this.#advice.reduce(pass, read);
  }

  #canUse({ body, rawBody }: ParsedElsewhere, request: WebRequest): boolean {
    if (isRawType(this.#type) || typeof body !== 'object' || Buffer.isBuffer(body)) return false;
    if (!hasInexactInteger(body, request.limits)) return true;
    if (rawBody !== undefined) return false;
    throw refusals.malformed(BODY, 'JSON that can be read exactly', 'send an integer beyond 2^53 as a string');
  }

  #converterFor(mediaType: string, place: Place): MessageConverter {
    const converter = converterFor(this.#converters, mediaType);
    if (converter) return converter;
    throw refusals.unsupportedMediaType(place, mediaType, [
      ...new Set(this.#converters.flatMap((it) => it.mediaTypes)),
    ]);
  }

  #convert(message: HttpMessage): unknown {
    const converter = this.#converterFor(message.mediaType.type, message.place);
    try {
      const data = converter.read!(message, this.#type);
      return isThenable(data) ? Promise.resolve(data).catch((error: unknown) => refuse(error, message)) : data;
    } catch (error) {
      return refuse(error, message);
    }
  }
}

function refuse(error: unknown, { place, mediaType }: HttpMessage): never {
  if (error instanceof RequestError) throw error;
  throw refusals.malformed(place, `valid ${shorten(mediaType.type, 100)}`, shorten(messageOf(error), 200));
}
