import { STATUS_CODES } from 'node:http';
import type { Context } from 'koa';
import { RequestError, shorten } from '../errors/request-error.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import { type Class, lineage } from '../handler/metadata.js';
import type { Services } from '../handler/services.js';
import { SETTINGS } from '../handler/settings.js';
import type { Limits } from '../http/limits.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import { setBody } from '../responses/set-body.js';

const LONGEST_VALUE = 100;
const LONGEST_TEXT = 300;

function echo(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'bigint') return shorten(String(value), LONGEST_VALUE);
  return typeof value === 'number' || typeof value === 'boolean' ? value : undefined;
}

/** Answers a client fault. Rebind it to change the format. */
export class ProblemRenderer {
  /** What your `render` sends, for OpenAPI. `type` is written as a decorator's is. */
  describeProblem?(): { readonly mediaType: string; readonly type?: unknown };

  render(error: RequestError, ctx: Context, limits: Limits): MaybePromise<void> {
    const listed = error.faults.slice(0, limits.problemErrors);
    const omitted = error.omitted + error.faults.length - listed.length;
    const problem = {
      type: 'about:blank',
      title: STATUS_CODES[error.status],
      status: error.status,
      detail: error.message,
      errors: listed.map(({ source, name, code, expected, message, value }) => ({
        source,
        name: name === undefined ? undefined : shorten(name, LONGEST_TEXT),
        code,
        expected: shorten(expected, LONGEST_TEXT),
        message: shorten(message, LONGEST_TEXT),
        value: echo(value),
      })),
      omitted: omitted > 0 ? omitted : undefined,
    };
    const { response, res } = ctx;
    response.status = error.status;
    response.set(error.headers);
    setBody(ctx, problem, 'application/problem+json', true);
    if (!res.headersSent) res.setHeader('X-Content-Type-Options', 'nosniff');
  }
}

/** The status that `@ResponseStatus` gives an error class, or one of its ancestors. */
export function declaredStatusOf(type: Class): number | undefined {
  return lineage(type).find(({ metadata }) => metadata.status !== undefined)?.metadata.status;
}

/** The problem that an error stands for, if it says so itself. A server fault's message is not for the client. */
export function problemOf(error: unknown): RequestError | undefined {
  if (error instanceof RequestError) return error;
  if (!(error instanceof Error)) return undefined;
  const status = declaredStatusOf(error.constructor as Class);
  if (status === undefined) return undefined;
  return new ResponseStatusError(status, status < 500 ? error.message : undefined, { cause: error });
}

/** RFC 5789: a PATCH whose format is refused is told the formats that are taken. */
export function offerPatchFormats(error: unknown, ctx: Context): void {
  if (!(error instanceof RequestError) || error.status !== 415 || ctx.method !== 'PATCH') return;
  const { headers, faults } = error;
  if (headers.Accept && faults[0]?.source === 'body') Reflect.set(headers, 'Accept-Patch', headers.Accept);
}

export type Refuse = (error: RequestError, ctx: Context) => MaybePromise<void>;

export function refuserOf(services: Services, limits?: Limits): Refuse {
  const settings = services.get(SETTINGS);
  const renderer = services.get(ProblemRenderer);
  return (error, ctx) => {
    offerPatchFormats(error, ctx);
    if (settings.throwClientErrors || ctx.headerSent) throw error;
    return renderer.render(error, ctx, limits ?? settings.limits);
  };
}
