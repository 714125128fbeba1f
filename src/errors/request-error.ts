import { STATUS_CODES } from 'node:http';

/** One thing that is wrong with a request. */
export interface Fault {
  /** Where the value was looked for: `parameter`, `path`, `header`, `body` and so on. */
  readonly source: string;
  /** The name or field path as the client writes it. Absent where the whole source is at fault. */
  readonly name?: string | undefined;
  /** Stable, for programs to act on. */
  readonly code: string;
  readonly expected: string;
  /** Reads on from the name: "must be an integer". */
  readonly message: string;
  /** What the client sent. Never set for headers, cookies, attributes and custom resolvers' values. */
  readonly value?: unknown;
}

export interface RequestErrorOptions {
  /** Default: 400. */
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  /** How many further faults were counted but not kept. */
  readonly omitted?: number;
}

const FAULTS_IN_MESSAGE = 5;

/** The client's mistake. The adapter answers it as an RFC 9457 problem, whoever throws it. */
export class RequestError extends Error {
  override readonly name: string = 'RequestError';
  /** Tells Koa that the message is fit for the client. */
  readonly expose: boolean = true;
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly faults: readonly Fault[];
  readonly omitted: number;

  constructor(faults: Fault | readonly Fault[], { status = 400, headers = {}, omitted = 0 }: RequestErrorOptions = {}) {
    const list = 'code' in faults ? [faults] : faults;
    super(summarize(list, omitted) || STATUS_CODES[status]);
    this.status = status;
    this.headers = headers;
    this.faults = list;
    this.omitted = omitted;
  }
}

/**
 * A `RequestError` of the library's own. It has no stack trace, which would say nothing about the request and cost more
 * than all the rest of refusing it.
 */
export function requestError(faults: Fault | readonly Fault[], options?: RequestErrorOptions): RequestError {
  const { stackTraceLimit } = Error;
  // Where intrinsics are frozen, an assignment would throw.
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return new RequestError(faults, options);
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** Bounds text that a client chose, so that an answer cannot be made to grow. */
export function shorten(text: string, length: number): string {
  return (text.length > length ? `${text.slice(0, length)}…` : text).toWellFormed();
}

function summarize(faults: readonly Fault[], omitted: number): string {
  const shown = Math.min(faults.length, FAULTS_IN_MESSAGE);
  let text = '';
  for (let at = 0; at < shown; at++) text += (at === 0 ? '' : ' ') + sentence(faults[at]!);
  const more = faults.length - shown + omitted;
  return text + (more > 0 ? ` And ${more} more.` : '');
}

function sentence({ source, name, code, message }: Fault): string {
  const subject = source.charAt(0).toUpperCase() + source.slice(1) + (name ? ` '${shorten(name, 100)}'` : '');
  // A validator's message is a sentence of its own.
  const joint = code === 'constraint' ? ': ' : ' ';
  const text = shorten(message, 300);
  return `${subject}${joint}${text}${text.endsWith('.') ? '' : '.'}`;
}
