import type { HandlerMethod } from '../handler/handler-method.js';
import type { WebRequest } from '../request/web-request.js';
import { Offer, withCharset } from './negotiation.js';

const offers = new WeakMap<HandlerMethod, Offer>();

export function producesOf(method: HandlerMethod): readonly string[] {
  return method.route.mapping?.produces ?? [];
}

/** The type of a body that no converter writes: the one that is set already, or else the best of `produces`. */
export function producedType({ ctx, answering }: WebRequest): string | undefined {
  const preset = ctx.res.getHeader('content-type');
  if (preset) return String(preset);
  let offer = offers.get(answering);
  if (!offer) {
    const concrete = producesOf(answering).filter((type) => !type.includes('*'));
    offer = new Offer(concrete.map(withCharset));
    offers.set(answering, offer);
  }
  return offer.choose(ctx);
}
