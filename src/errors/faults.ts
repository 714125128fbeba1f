import { censorOf, isSecretName, NO_REASON, withoutQuotation } from './censor.js';
import { type Fault, type RequestError, requestError, shorten } from './request-error.js';

/** Where in the request something stands. */
export interface Place extends Pick<Fault, 'source' | 'name'> {
  /** What stands there is declared as secret. */
  readonly secret?: boolean | undefined;
}

export const BODY: Place = { source: 'body' };

const SECRET_SOURCES = new Set(['header', 'cookie', 'session', 'attribute', 'argument']);

const secretFaults = new WeakSet<Fault>();

/** Whether what was sent in the fault's place is not to be shown. */
export function isSecretFault(made: Fault): boolean {
  return secretFaults.has(made) || isSecretName(made.name);
}

function fault(place: Place, code: string, expected: string, message: string, value?: unknown): Fault {
  const { source, name } = place;
  const isSecret = place.secret === true || SECRET_SOURCES.has(source) || isSecretName(name);
  const made = { source, name, code, expected, message, value: isSecret ? undefined : value };
  if (isSecret) secretFaults.add(made);
  return made;
}

function refusal(status: number, cause: Fault, headers: Record<string, string> = {}): RequestError {
  return requestError(cause, { status, headers });
}

/** Faults of single values. They are gathered, so that one answer lists them all. */
export const faults = {
  missing: (place: Place, expected: string): Fault => fault(place, 'missing', expected, 'is required'),

  invalid: (place: Place, expected: string, value?: unknown): Fault =>
    fault(place, 'invalid', expected, `must be ${expected}`, value),

  constraint(place: Place, message: string, value?: unknown): Fault {
    // Validators quote what they refuse.
    let safe = SECRET_SOURCES.has(place.source) ? NO_REASON : message;
    if (place.secret === true || isSecretName(place.name))
      safe = censorOf([value].flat().slice(0, 100))(withoutQuotation(safe));
    return fault(place, 'constraint', 'a value that passes validation', safe, value);
  },

  unknown: (place: Place): Fault => fault(place, 'unknown', 'a declared field', 'is not a known field'),

  ambiguous: (place: Place): Fault =>
    fault(place, 'ambiguous', 'a value in one path segment only', 'occurs in more than one path segment'),
};

/** Faults after which a source cannot be read at all. */
export const refusals = {
  malformed: (place: Place, expected: string, reason: string): RequestError =>
    refusal(400, fault(place, 'malformed', expected, `is not ${expected}: ${reason}`)),

  unmarkedUtf16: (place: Place, expected: string): RequestError =>
    refusals.malformed(place, expected, 'it looks like UTF-16; send UTF-8, or declare the charset'),

  undecodable(place: Place, charset: string): RequestError {
    const expected = `text in ${shorten(charset, 40)}`;
    return refusal(400, fault(place, 'undecodable', expected, `has bytes that are not ${expected}`));
  },

  limitExceeded(status: 400 | 413, place: Place, limit: string, allowed: string): RequestError {
    const message = `exceeds the limit of ${allowed} (${limit})`;
    return refusal(status, fault(place, 'limit-exceeded', `at most ${allowed}`, message));
  },

  unsupportedMediaType(place: Place, sent: string, accepted: readonly string[]): RequestError {
    const expected = accepted.join(', ');
    const message = `has ${sent ? `the type ${shorten(sent, 100)}` : 'no Content-Type'}; accepted: ${expected}`;
    return refusal(415, fault(place, 'unsupported-media-type', expected, message), { Accept: expected });
  },

  unsupportedCharset(place: Place, charset: string): RequestError {
    const message = `has the unknown charset ${shorten(charset, 40)}`;
    return refusal(415, fault(place, 'unsupported-charset', 'a known charset, such as utf-8', message));
  },

  unsupportedEncoding(encoding: string): RequestError {
    const expected = 'gzip, deflate, br';
    const message = `has the Content-Encoding ${shorten(encoding, 40)}; accepted: ${expected}`;
    return refusal(415, fault(BODY, 'unsupported-encoding', expected, message), { 'Accept-Encoding': expected });
  },

  notAcceptable(available: readonly string[]): RequestError {
    const expected = available.join(', ');
    const message = `allows none of the available types: ${expected}`;
    return refusal(406, fault({ source: 'header', name: 'Accept' }, 'not-acceptable', expected, message));
  },

  methodNotAllowed(method: string, allowed: readonly string[]): RequestError {
    const expected = allowed.join(', ');
    const cause = fault({ source: 'method' }, 'method-not-allowed', expected, `${method} is not one of ${expected}`);
    return refusal(405, cause, { Allow: expected });
  },

  incomplete: (): RequestError => refusal(400, fault(BODY, 'incomplete', 'the whole body', 'ended early')),

  stalled(millis: number): RequestError {
    const message = `stalled for more than ${millis} ms (limits.stallMillis)`;
    return refusal(408, fault(BODY, 'stalled', `data at least every ${millis} ms`, message));
  },

  sessionTooLarge(size: number, allowed: number): RequestError {
    const message = `would take ${size} bytes and its cookie holds ${allowed}; keep less in it, or use a session store`;
    return refusal(413, fault({ source: 'session' }, 'session-too-large', `at most ${allowed} bytes`, message));
  },
};
