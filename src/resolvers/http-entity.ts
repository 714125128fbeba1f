import { misdeclared } from '../errors/declaration-error.js';
import { Refusal } from '../errors/refusal.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { HttpEntity, RequestEntity } from '../request/entities.js';
import { andThen } from '../promises/maybe-promise.js';
import { requestOrigin } from '../http/url/uri-components-builder.js';
import { planBody } from './request-body.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';
import { Typed } from './typing/typed.js';

/** @example create(@Typed(HttpEntity, Item) entity: HttpEntity<Item>) */
export class HttpEntityResolver extends PlanningResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.isPlain(HttpEntity) || parameter.isPlain(RequestEntity);
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const type = parameter.decorators.find((use) => use.decorator === Typed)?.args[1];
    if (type === undefined) {
      throw misdeclared(
        "The compiler does not record the type of an entity's body",
        'Add it, as in @Typed(HttpEntity, Item)',
      );
    }
    const body = planBody(parameter, type, false);
    return {
      ...body,
      resolve: (request) =>
        andThen(body.resolve(request), (value) => {
          if (value instanceof Refusal) return value;
          if (parameter.type === HttpEntity) return new HttpEntity(request.headers(), value);
          const { ctx } = request;
          const url = new URL(`${requestOrigin(ctx)}/${ctx.originalUrl.replace(/^(https?:\/\/[^/?]*)?\/?/i, '')}`);
          return new RequestEntity(request.headers(), value, ctx.method, url);
        }),
    };
  }
}
