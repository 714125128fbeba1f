import { Ctx, RequestMapping, type RequestMappingOptions } from 'koa-argument-resolvers';
import { serve, type Setup } from '../support/http.js';

/** A controller that answers every method on `/` with what `make` returns. */
export function answering(make: (ctx, signal: AbortSignal) => unknown, produces?: RequestMappingOptions['produces']) {
  class Returning {
    @RequestMapping('', { produces }) get(@Ctx() ctx, signal: AbortSignal) {
      return make(ctx, signal);
    }
  }
  return Returning;
}

export function returning(make: (ctx, signal: AbortSignal) => unknown, setup?: Setup) {
  return serve(answering(make), setup);
}
