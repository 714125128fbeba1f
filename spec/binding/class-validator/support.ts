import type { ValidatorOptions } from 'class-validator';
import { GetMapping, KoaHandlerAdapter, ModelAttribute, RequestBody, Validator } from 'koa-argument-resolvers';
import { ClassValidator } from 'koa-argument-resolvers/class-validator';
import sinon from 'sinon';
import { containerOf, echo, serve, type Setup } from '../../support/http.js';

export function validated(options?: ValidatorOptions): Setup {
  return { bind: (container) => container.bind(Validator).toConstantValue(new ClassValidator(options)) };
}

/** Gives the bound value, or the faults. */
async function binderOf(decorators: unknown[], setup: Setup) {
  const server = await serve(echo(...decorators), setup);
  return async (path: string, send = {}) => {
    const { status, faults, json } = await server.send(path, send);
    return status === 200 ? json.value : status === 400 ? faults : status;
  };
}

export async function bodyOf(type, setup = validated(), ...others: unknown[]) {
  const bind = await binderOf([RequestBody({ type }), ...others], setup);
  return (json: unknown) => bind('/', { json });
}

export function modelOf(type) {
  return binderOf([ModelAttribute({ type })], validated());
}

export function returning(type, value: unknown) {
  class Returning {
    get() {
      return value;
    }
  }
  (GetMapping('/', { responses: { 200: type } }) as MethodDecorator)(Returning.prototype, 'get', {});
  return Returning;
}

export function warningsOf(controllers, setup = validated()): string[] {
  const emit = sinon.stub(process, 'emitWarning');
  try {
    containerOf(controllers, setup).get(KoaHandlerAdapter).routes();
    return emit.args.map(([message]) => String(message));
  } finally {
    emit.restore();
  }
}
