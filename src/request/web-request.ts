import type { Readable } from 'node:stream';
import type { Context } from 'koa';
import type { HttpMessage } from '../http/body/http-message.js';
import { RequestBodySource } from '../http/body/request-body.js';
import { decodeCookie, findCookie } from '../http/cookies.js';
import { headerLines, type HttpHeaders, readHeaders } from '../http/headers.js';
import { exceeded, type Limits } from '../http/limits.js';
import { andThen, type MaybePromise } from '../promises/maybe-promise.js';
import { Model, type SessionStatus } from './model.js';
import { MultiValueMap, valuesNamed } from '../http/multi-value-map.js';
import type { MultipartRequest } from '../http/multipart/multipart-request.js';
import { type PathVariables, readPathVariables } from '../http/url/path-variables.js';
import type { RedirectAttributes } from '../responses/redirect.js';
import { queryOf } from '../http/url/request-target.js';
import { Takeover } from '../responses/takeover/takeover.js';
import { HttpSession } from '../session/http-session.js';
import { LAZY_SESSION, loadedSession, requireSessions, sessionContext } from '../session/koa-session.js';
import { findValues, type Pairs, parseUrlencoded, toMultiValueMap } from '../http/url/urlencoded.js';

/** What is the same for every request to one handler. */
export interface RequestSettings {
  readonly limits: Limits;
  readonly uploadDirectory: string;
  /** The handler reads the body as a stream, so parameters must not take a form from it. */
  readonly streamsBody: boolean;
}

/** What a request gathers on its way, for the response. Few requests have any. */
export interface Exchange {
  model?: Model;
  session?: HttpSession;
  sessionStatus?: SessionStatus;
  redirectAttributes?: RedirectAttributes;
  takeover?: Takeover;
  /** Path variables as the handler received them. */
  convertedPathVariables?: [name: string, value: unknown][];
  handlerCalled?: boolean;
  /** Rejects when the body stream fails and the handler is not listening. */
  unheardFailure?: Promise<never>;
  flashTaken?: boolean;
  listGaps?: number;
}

/** The request as resolvers see it. Each part is read when first asked for, and once. */
export class WebRequest {
  readonly ctx: Context;
  /** @internal */
  readonly exchange: Exchange = {};
  /** @internal Set once something has looked at the body. */
  openedBody: RequestBodySource | undefined;
  readonly #settings: RequestSettings;
  #pairs: Pairs | undefined;
  #query: MultiValueMap | undefined;
  #parameters: MaybePromise<MultiValueMap> | undefined;

  #pathVariables: PathVariables | undefined;

  /** @internal */
  constructor(ctx: Context, settings: RequestSettings) {
    this.ctx = ctx;
    this.#settings = settings;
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
    return (this.#query ??= toMultiValueMap(this.#queryPairs()));
  }

  /** The query's values, then those of a form or multipart body. A promise only where that body has to be read. */
  parameters(): MaybePromise<MultiValueMap> {
    if (this.#parameters) return this.#parameters;
    const { query } = this;
    return (this.#parameters = this.#hasForm() ? this.#withForm(query) : query);
  }

  /** @internal One name's value or values among `parameters()`. `name[]` stands for `name`. */
  parameter(name: string): MaybePromise<string | string[] | undefined> {
    if (this.#query || (!this.#pairs && this.#hasForm()))
      return andThen(this.parameters(), (all) => valuesNamed(all, name));
    const pairs = this.#queryPairs();
    return findValues(pairs, name) ?? (pairs.length === 0 ? undefined : findValues(pairs, `${name}[]`));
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

  async session(): Promise<HttpSession> {
    requireSessions(this.ctx);
    await sessionContext(this.ctx)[LAZY_SESSION]?.load();
    return (this.exchange.session ??= new HttpSession(this.ctx));
  }

  get model(): Model {
    return (this.exchange.model ??= new Model());
  }

  /** @internal */
  get bodySource(): RequestBodySource {
    return (this.openedBody ??= new RequestBodySource(this.ctx, this.limits, this.#settings.uploadDirectory));
  }

  /** @internal Leaves the response to the handler. `beforeStart` can add to what is saved before it begins. */
  takeOverResponse(beforeStart: () => void): Takeover {
    return (this.exchange.takeover ??= new Takeover(this.ctx, () =>
      loadedSession(this.ctx) ? this.#commitSession(beforeStart) : undefined,
    ));
  }

  #queryPairs(): Pairs {
    return (this.#pairs ??= parseUrlencoded(queryOf(this.ctx), this.#settings.limits));
  }

  #hasForm(): boolean {
    return this.ctx.req.headers['content-type'] !== undefined && !this.#settings.streamsBody && this.bodySource.isForm;
  }

  async #commitSession(beforeStart: () => void): Promise<void> {
    const { ctx } = this;
    const session = loadedSession(ctx);
    beforeStart();
    await this.exchange.session?.flush();
    await session?.manuallyCommit?.();
    // koa-session commits again on its way out, and would throw over headers that have gone.
    const set = ctx.cookies.set.bind(ctx.cookies);
    ctx.cookies.set = (...args) => (ctx.headerSent ? ctx.cookies : set(...args));
  }

  async #withForm(query: MultiValueMap): Promise<MultiValueMap> {
    const form = await this.bodySource.form();
    const all = query.size === 0 ? form : new MultiValueMap().addAll(query).addAll(form);
    let count = 0;
    for (const values of all.values()) count += values.length;
    if (count > this.limits.parameters) throw exceeded(this.limits, 'parameters', { source: 'request' });
    return (this.#parameters = all);
  }
}
