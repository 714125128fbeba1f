import type { Readable } from 'node:stream';
import type { Context } from 'koa';
import type { HttpMessage } from '../http/body/http-message.js';
import { RequestBodySource } from '../http/body/request-body.js';
import { decodeCookie, findCookie } from '../http/cookies.js';
import { headerLines, type HttpHeaders, readHeaders } from '../http/headers.js';
import type { Limits } from '../http/limits.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import { Model } from './model.js';
import type { MultiValueMap } from '../http/multi-value-map.js';
import type { MultipartRequest } from '../http/multipart/multipart-request.js';
import { type PathVariables, readPathVariables } from '../http/url/path-variables.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import { discardBodyAfterResponse } from '../http/body/discard-body.js';
import type { HttpSession } from '../session/http-session.js';
import { Lifecycle, type Outcome } from './lifecycle.js';
import { Parameters } from './parameters.js';

/** What is the same for every request to one handler. */
export interface RequestSettings {
  readonly limits: Limits;
  readonly uploadDirectory: string;
  /** The handler reads the body as a stream, so parameters must not take a form from it. */
  readonly streamsBody: boolean;
  readonly handler: HandlerMethod;
  readonly sessions: Sessions;
}

/** What the session plugin does for a request. */
export interface Sessions {
  open(request: WebRequest): Promise<HttpSession>;
  /** What saves, ahead of time, the session that middleware would save on its way out; undefined if there is none. */
  committerOf(ctx: Context): (() => Promise<void>) | undefined;
}

/** The request as resolvers see it. Each part is read when first asked for, and once. */
export class WebRequest {
  readonly ctx: Context;
  /** @internal The method whose return value is being answered: the handler, or an exception handler. */
  answering: HandlerMethod;
  /** @internal Set while the handler's arguments are being resolved. */
  isBinding = false;
  /** @internal */
  controller: object | undefined;
  /** @internal See `RequestState`. */
  states: unknown[] | undefined;
  /** @internal Set once something has asked for `lifecycle`. */
  openedLifecycle: Lifecycle | undefined;
  /** @internal Set once something has looked at the body. */
  openedBody: RequestBodySource | undefined;
  readonly #settings: RequestSettings;
  #parameters: Parameters | undefined;
  #pathVariables: PathVariables | undefined;
  #model: Model | undefined;
  #isHandled = false;

  /** @internal */
  constructor(ctx: Context, settings: RequestSettings) {
    this.ctx = ctx;
    this.#settings = settings;
    this.answering = settings.handler;
  }

  /** The method that the request was routed to. */
  get handler(): HandlerMethod {
    return this.#settings.handler;
  }

  get limits(): Limits {
    return this.#settings.limits;
  }

  /** The name may be in any letter case. Repeated lines are joined by commas. */
  header(name: string): string | undefined {
    const lines = headerLines(this.ctx.req, name.toLowerCase());
    return typeof lines === 'object' ? lines.join(',') : lines;
  }

  headers(): HttpHeaders {
    return readHeaders(this.ctx.req);
  }

  /** Percent-decoded. A signed cookie whose signature does not hold is absent. */
  cookie(name: string, options?: { readonly signed?: boolean | undefined }): string | undefined {
    if (options?.signed) return decodeCookie(name, this.ctx.cookies.get(name, { signed: true }));
    return decodeCookie(name, findCookie(this.ctx.req.headers.cookie, name));
  }

  get pathVariables(): PathVariables {
    return (this.#pathVariables ??= readPathVariables(this.ctx));
  }

  get query(): MultiValueMap {
    return this.sentParameters.queryMap();
  }

  /** The query's values, then those of a form or multipart body. A promise only where that body has to be read. */
  parameters(): MaybePromise<MultiValueMap> {
    return this.sentParameters.map();
  }

  /** The whole body, inflated. It has no bytes where none was sent. */
  async body(): Promise<HttpMessage> {
    return this.bodySource.toMessage(await this.bodySource.bytes());
  }

  /** The inflated body as a stream, which fails with a `RequestError` past `limits.request`. */
  bodyStream(): Readable {
    return this.bodySource.stream();
  }

  multipart(): Promise<MultipartRequest> {
    return this.bodySource.multipart();
  }

  session(): Promise<HttpSession> {
    return this.#settings.sessions.open(this);
  }

  get model(): Model {
    return (this.#model ??= new Model());
  }

  /** Fires when the client leaves before the response is whole. */
  get signal(): AbortSignal {
    return this.lifecycle.signal;
  }

  /** Runs once, while headers can still change. It is waited for, and the last that was added runs first. */
  beforeResponse(work: (outcome: Outcome) => unknown): void {
    this.lifecycle.beforeResponse(work);
  }

  /** Runs once the handler is done and the response has ended, whatever happened. The last that was added runs first. */
  afterResponse(work: () => unknown): void {
    this.lifecycle.afterResponse(work);
  }

  /** @internal */
  get lifecycle(): Lifecycle {
    return (this.openedLifecycle ??= new Lifecycle(this.ctx, this.#isHandled));
  }

  /** @internal */
  get bodySource(): RequestBodySource {
    return (this.openedBody ??= new RequestBodySource(this.ctx, this.#settings, this));
  }

  /** @internal */
  get sentParameters(): Parameters {
    return (this.#parameters ??= new Parameters(this, !this.#settings.streamsBody));
  }

  /** @internal For whatever sends the headers itself, ahead of Koa. Undefined where it need not wait. */
  beforeHeaders(): Promise<void> | undefined {
    // Asked first, since a session that is about to be ended can no longer be found afterwards.
    const commit = this.#settings.sessions.committerOf(this.ctx);
    discardBodyAfterResponse(this.ctx, this.openedBody);
    const prepared = this.openedLifecycle?.prepareResponse();
    return prepared ? prepared.then(commit) : commit?.();
  }

  /** @internal */
  handled(): void {
    this.#isHandled = true;
    discardBodyAfterResponse(this.ctx, this.openedBody);
    this.openedLifecycle?.handled();
  }
}
