import type { MethodParameter, RequestBodyAdvice } from 'koa-argument-resolvers';
import { NewPayment } from './payments.js';

/** Lets a client wrap a payment as `{ "data": … }`. What is inside is bound and validated as usual. */
export class EnvelopeAdvice implements RequestBodyAdvice {
  supports(parameter: MethodParameter): boolean {
    return parameter.type === NewPayment;
  }

  afterBodyRead(body: unknown): unknown {
    return typeof body === 'object' && body !== null && 'data' in body ? body.data : body;
  }
}
