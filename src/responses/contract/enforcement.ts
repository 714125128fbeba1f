import { JSON_TYPE } from '../../http/media-type.js';
import { vouchFor } from '../../messages/json-safe.js';
import { isThenable } from '../../promises/maybe-promise.js';
import { Misfit, type Writer } from '../../binding/writers/writer.js';
import { RequestState } from '../../request/request-state.js';
import type { WebRequest } from '../../request/web-request.js';
import { isBytes } from '../byte-streams.js';
import { withCharset } from '../negotiation.js';
import { clearBody, hasOwnStatus, respondEmpty, setBody } from '../set-body.js';
import { type Contract, contractOf, type DeclaredBody } from './contract.js';

/** Set while a value is answered under a contract. */
export const ENFORCEMENT = new RequestState<Enforcement>();

/** Holds the answer to one returned value to the declared responses. */
export class Enforcement {
  readonly #request: WebRequest;
  readonly #contract: Contract;
  /** Whether the route's handler gave the value, rather than a plugin, whose errors the route cannot know of. */
  readonly #isOwn: boolean;
  #givenStatus: number | undefined;
  #hasWritten = false;
  /** A returned string that its type declares as a value. */
  #text: string | undefined;

  constructor(request: WebRequest, contract: Contract, isOwn: boolean) {
    this.#request = request;
    this.#contract = contract;
    this.#isOwn = isOwn;
  }

  /** Has the value handled. May return a promise. */
  around(value: unknown, handle: () => unknown): unknown {
    this.#begin(value);
    const handled = handle();
    return isThenable(handled) ? Promise.resolve(handled).then(() => this.#end()) : this.#end();
  }

  /** Gives a response that has no status the declared one. */
  #begin(value: unknown): void {
    const { ctx } = this.#request;
    if (hasOwnStatus(ctx) || ctx.respond === false) return;
    const { statusWithBody, statusWithoutBody } = this.#contract;
    this.#givenStatus = value === undefined || value === null ? statusWithoutBody : statusWithBody;
    if (this.#givenStatus !== undefined) ctx.status = this.#givenStatus;
  }

  /** What may be sent of a body, for the status as it stands. Undefined where nothing may. */
  body(value: unknown): unknown {
    this.#hasWritten = true;
    const declared = this.#declared();
    if (declared?.shape && typeof value === 'string') this.#text = value;
    try {
      return this.#write(value, declared?.write, 'body');
    } catch (error) {
      throw this.#withdrawn(error);
    }
  }

  /** What may be sent of one item of a stream. */
  item(data: unknown): unknown {
    if (data === undefined || data instanceof Uint8Array) return data;
    const written = this.#write(data, this.#declared()?.writeItem, 'item');
    // An event's text is sent bare, but what is only written as text is JSON.
    return typeof written === 'string' && typeof data !== 'string' ? { toJSON: () => written } : written;
  }

  /** Sees to data that was put in `ctx.body` directly, and to a body that is lacking. */
  #end(): void {
    const { ctx } = this.#request;
    // Undeclared, a string under a JSON type is taken for JSON already.
    if (this.#text !== undefined && ctx.body === this.#text && /[/+]json$/.test(ctx.type)) this.#setJson(this.#text);
    if (this.#hasWritten || ctx.respond === false || ctx.headerSent) return;
    const { body } = ctx;
    if (body === undefined || body === null) this.#endEmpty();
    else if (typeof body !== 'string' && !isBytes(body)) this.#setJson(this.body(body));
  }

  #endEmpty(): void {
    const { ctx } = this.#request;
    const declared = ctx.status < 300 && ctx.status !== 204 && ctx.method !== 'HEAD' ? this.#declared() : undefined;
    if (declared?.nullable) this.#setJson(null);
    // A handler whose client has left may well give up.
    else if (declared && ctx.writable) throw this.#withdrawn(this.#fault('the body is missing'));
    else if (ctx.status === this.#givenStatus) respondEmpty(ctx, ctx.status);
  }

  #setJson(data: unknown): void {
    const { ctx } = this.#request;
    if (data === undefined) return respondEmpty(ctx, ctx.status);
    const type = ctx.res.getHeader('content-type') ?? withCharset(JSON_TYPE);
    const isObject = typeof data === 'object' && data !== null;
    setBody(ctx, isObject ? data : JSON.stringify(data), String(type), false);
  }

  get #status(): number {
    const { ctx } = this.#request;
    return hasOwnStatus(ctx) ? ctx.status : 200;
  }

  /** An exception handler's own entry comes before the route's. */
  #declared(): DeclaredBody | undefined {
    const status = this.#status;
    return this.#contract.bodyFor(status) ?? contractOf(this.#request.handler)?.bodyFor(status);
  }

  #write(value: unknown, write: Writer | undefined, root: string): unknown {
    if (!write) return this.#undeclared(value);
    try {
      return vouchFor(write(value));
    } catch (thrown) {
      throw thrown instanceof Misfit ? this.#fault(thrown.describe(root)) : thrown;
    }
  }

  #undeclared(value: unknown): unknown {
    const isSuccess = this.#status < 300;
    const isClosed = this.#contract.isClosed || contractOf(this.#request.handler)?.isClosed;
    if (!isClosed || typeof value !== 'object' || !(isSuccess || this.#isOwn)) return value;
    const problem = 'it has data, but no type is declared for that status';
    if (isSuccess) throw this.#fault(problem);
    // The client is better served by the error's own status than by a 500.
    const { ctx } = this.#request;
    ctx.app.emit('error', this.#fault(`${problem}, so it was sent without`), ctx);
    return undefined;
  }

  #fault(problem: string): Error {
    const { answering, handler } = this.#request;
    const name = answering === handler ? handler.toString() : `${answering.toString()}, for ${handler.toString()},`;
    return new Error(`The ${this.#status} response of ${name} is not as declared: ${problem}.`);
  }

  /** Whatever catches the error finds neither the data nor a success. */
  #withdrawn(error: unknown): unknown {
    const { ctx } = this.#request;
    if (!ctx.headerSent) {
      clearBody(ctx);
      ctx.status = 500;
    }
    return error;
  }
}
