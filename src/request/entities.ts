import type { HttpHeaders } from '../http/headers.js';
import { encodeIllegal } from '../http/url/percent-encoding.js';

/** A request's headers and its converted body. Give the body's type with `@Typed(HttpEntity, Item)`. */
export class HttpEntity<Body = unknown> {
  readonly headers: HttpHeaders;
  /** Undefined where the request has none. */
  readonly body: Body | undefined;

  constructor(headers: HttpHeaders, body: Body | undefined) {
    this.headers = headers;
    this.body = body;
  }
}

/** An `HttpEntity` that also has the method and the URL. */
export class RequestEntity<Body = unknown> extends HttpEntity<Body> {
  readonly method: string;
  readonly url: URL;

  constructor(headers: HttpHeaders, body: Body | undefined, method: string, url: URL) {
    super(headers, body);
    this.method = method;
    this.url = url;
  }
}

export type ResponseHeaders = Readonly<Record<string, string | readonly string[]>>;

/** A return value with a status and headers. It is immutable, so one may be shared between requests. */
export class ResponseEntity<Body = unknown> {
  readonly status: number;
  readonly body: Body | undefined;
  readonly headers: ResponseHeaders;

  constructor(status: number, body?: Body, headers: ResponseHeaders = {}) {
    this.status = status;
    this.body = body;
    this.headers = headers;
  }

  static ok<Body>(body?: Body): ResponseEntity<Body> {
    return new ResponseEntity(200, body);
  }

  static created<Body>(location: string | URL, body?: Body): ResponseEntity<Body> {
    return new ResponseEntity(201, body, { Location: encodeIllegal(String(location)) });
  }

  static noContent(): ResponseEntity<never> {
    return new ResponseEntity(204);
  }

  static notFound<Body = never>(body?: Body): ResponseEntity<Body> {
    return new ResponseEntity(404, body);
  }

  header(name: string, value: string | readonly string[]): ResponseEntity<Body> {
    return new ResponseEntity(this.status, this.body, { ...this.headers, [name]: value });
  }
}
