import { Ctx, GetMapping, type MappingOptions } from 'koa-argument-resolvers';
import { serve, type Setup } from '../../support/http.js';

/** A controller whose `get` answers `/` with what `answer` gives. It is handed the context. */
export function declaring(options: MappingOptions, answer: (ctx) => unknown = () => undefined) {
  class Subject {
    get(ctx) {
      return answer(ctx);
    }
  }
  Ctx()(Subject.prototype, 'get', 0);
  GetMapping('/', options)(Subject.prototype, 'get', {});
  return Subject;
}

export async function answerOf(options: MappingOptions, answer: (ctx) => unknown, setup?: Setup) {
  const client = await serve(declaring(options, answer), setup);
  return { ...(await client.send('/')), errors: client.errors.map(({ message }) => message) };
}

export function sent(type, value: unknown, setup?: Setup) {
  return answerOf({ responses: { 200: type } }, () => value, setup);
}
