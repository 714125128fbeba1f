import { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { MethodParameter } from '../handler/method-parameter.js';
import { type CheckedDecorator, createParameterDecorator } from '../handler/parameter-decorator.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';
import { RequestReader } from '../http/body/text-stream.js';
import { MultipartRequest } from '../http/multipart/multipart-request.js';
import { EarlyHints, HttpMethod, Principal, TimeZone } from '../request/request-types.js';
import { WebRequest } from '../request/web-request.js';
import { HttpSession } from '../session/http-session.js';
import { planError, takesError } from './exception.js';
import { Pageable, planPageable } from './pageable.js';
import { LocaleResolver, PrincipalResolver, TimeZoneResolver } from './request-services.js';

/**
 * Koa's context, which has no class to be matched by.
 *
 * @example show(@Ctx() ctx: Context)
 */
export const Ctx: () => CheckedDecorator = createParameterDecorator('Ctx');

type Planner = (parameter: MethodParameter) => ParameterPlan;

const direct =
  (resolve: ParameterPlan['resolve']): Planner =>
  () => ({ resolve });

function streaming(type: unknown, open: (request: WebRequest) => Readable): Planner {
  return (parameter) => {
    parameter.handler.claimBody(parameter, 'stream');
    return { resolve: (request) => watched(open(request), request), describe: () => ({ in: 'body', type }) };
  };
}

/** A failure that the handler does not listen for would end the process, or leave it waiting for an end. */
function watched(stream: Readable, { lifecycle }: WebRequest): Readable {
  const failure = new Promise<never>((_, reject) => {
    stream.on('error', (error) => stream.listenerCount('error') === 1 && reject(error));
  });
  lifecycle.interruptOn(failure);
  return stream;
}

const BY_TYPE = new Map<unknown, Planner>([
  [WebRequest, direct((request) => request)],
  [IncomingMessage, direct((request) => request.ctx.req)],
  [HttpSession, direct((request) => request.session())],
  [HttpMethod, direct((request) => new HttpMethod(request.ctx.method))],
  [EarlyHints, direct((request) => new EarlyHints(request.ctx.res))],
  [Readable, streaming(Buffer, (request) => request.bodyStream())],
  [RequestReader, streaming(String, ({ bodySource }) => new RequestReader(bodySource.stream(), bodySource.charset))],
  [
    MultipartRequest,
    (parameter) => {
      parameter.handler.claimBody(parameter, 'parts');
      return { resolve: (request) => request.multipart() };
    },
  ],
  [
    Principal,
    ({ services }) => {
      const resolver = services.get(PrincipalResolver);
      return { resolve: (request) => resolver.resolvePrincipal(request) };
    },
  ],
  [
    Intl.Locale,
    ({ services }) => {
      const resolver = services.get(LocaleResolver);
      return { resolve: (request) => resolver.resolveLocale(request) };
    },
  ],
  [
    TimeZone,
    ({ services }) => {
      const resolver = services.get(TimeZoneResolver);
      return { resolve: (request) => resolver.resolveTimeZone(request) };
    },
  ],
]);

/** Types that an application may well have a resolver of its own for. */
const UNLESS_TAKEN = new Map<unknown, Planner>([
  [AbortSignal, direct((request) => request.signal)],
  [Pageable, planPageable],
]);

/** @example greet(locale: Intl.Locale, session: HttpSession, principal?: Principal) */
export class RequestTypeResolver extends PlanningResolver {
  /** @internal */
  static override readonly appliesValid: boolean = false;
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(Ctx) || (!parameter.hasSource && BY_TYPE.has(parameter.type));
  }

  supportsLeftOver(parameter: MethodParameter): boolean {
    return !parameter.hasSource && (UNLESS_TAKEN.has(parameter.type) || takesError(parameter));
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    if (parameter.hasDecorator(Ctx)) return { resolve: (request) => request.ctx };
    return (BY_TYPE.get(parameter.type) ?? UNLESS_TAKEN.get(parameter.type) ?? planError)(parameter);
  }
}
