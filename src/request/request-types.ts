import type { ServerResponse } from 'node:http';
import { encodeIllegal } from '../http/url/percent-encoding.js';

/**
 * The type of a parameter that takes the signed-in user, as the `PrincipalResolver` finds it. The value is your own
 * object, not an instance of this class; declare its members by augmenting the `Principal` interface.
 */
export abstract class Principal {
  [member: string]: unknown;
}

export class HttpMethod {
  /** In upper case. */
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }

  toString(): string {
    return this.name;
  }

  toJSON(): string {
    return this.name;
  }
}

// Asking Intl costs 50 µs. Only names that it knows are kept, in one spelling, so this cannot grow without bound.
const knownZones = new Map<string, string>();

function canonicalZone(id: string): string {
  if (/^[+-]([01]\d|2[0-3]):[0-5]\d$/.test(id)) return id;
  const key = id.toLowerCase();
  let known = knownZones.get(key);
  if (known === undefined) {
    known = new Intl.DateTimeFormat('en', { timeZone: id }).resolvedOptions().timeZone;
    knownZones.set(key, known);
  }
  // Intl answers a current name such as Asia/Kolkata with a retired one.
  return known.toLowerCase() === key ? known : id;
}

export class TimeZone {
  /** An IANA name such as `Europe/Oslo`, or an offset such as `+05:30`. */
  readonly id: string;

  /** Throws a RangeError for a zone that does not exist. */
  constructor(id: string) {
    this.id = canonicalZone(id);
  }

  toString(): string {
    return this.id;
  }

  toJSON(): string {
    return this.id;
  }
}

/** Sends `103 Early Hints`, so that a browser can fetch while the handler works. */
export class EarlyHints {
  readonly #res: ServerResponse;

  /** @internal */
  constructor(res: ServerResponse) {
    this.#res = res;
  }

  /** `as` is what the resource is for: `style`, `script`, `font`, `image` and so on. */
  preload(url: string, as: string): void {
    this.send(`<${encodeIllegal(url)}>; rel=preload; as=${as}`);
  }

  /** Takes Link header values. Does nothing once the response has begun, or for HTTP/1.0, which has no 1xx. */
  send(...links: string[]): void {
    if (this.#res.headersSent || this.#res.req.httpVersion === '1.0') return;
    this.#res.writeEarlyHints({ link: links });
  }
}
