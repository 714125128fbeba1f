import { FaultCollector, misdeclared } from '../errors/declaration-error.js';
import { Refusal } from '../errors/refusal.js';
import { type Fault, RequestError, requestError } from '../errors/request-error.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';
import { andThen, isThenable, type MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { validationAfter } from '../resolvers/typing/valid.js';
import { ArgumentResolverComposite, type RegisteredResolver } from './composite.js';

export interface PlannedArgument {
  readonly parameter: MethodParameter;
  readonly chosen: RegisteredResolver;
  readonly resolve: ParameterPlan['resolve'];
}

export function planArgument(parameter: MethodParameter, chosen: RegisteredResolver): PlannedArgument {
  const { resolver } = chosen;
  resolver.prepareParameter?.(parameter);
  // What stands in for a resolver, or wraps it, is taken to do as that does.
  const classes = [resolver.constructor, chosen.type] as ({ appliesValid?: boolean } | undefined)[];
  const validate = classes.some((type) => type?.appliesValid) ? undefined : validationAfter(parameter);
  const resolve = PlanningResolver.resolveWith(resolver, parameter);
  if (!validate) return { parameter, chosen, resolve };
  const resolveValid = (request: WebRequest): unknown =>
    andThen(resolve(request), (value) => (value instanceof Refusal ? value : validate(value, request)));
  return { parameter, chosen, resolve: resolveValid };
}

function checkOneSource({ decorators }: MethodParameter): void {
  const sources = decorators.filter((use) => use.source).map(({ name }) => `@${name}`);
  if (sources.length < 2) return;
  throw misdeclared(`It has the sources ${sources.join(' and ')}`, 'Keep one, or make yours with { source: false }');
}

/** A method's parameters, each with its resolver. */
export class ArgumentList {
  readonly handler: HandlerMethod;
  readonly planned: readonly PlannedArgument[];

  constructor(handler: HandlerMethod) {
    const composite = handler.services.get(ArgumentResolverComposite);
    const faults = new FaultCollector();
    this.handler = handler;
    this.planned = handler.parameters.flatMap(
      (parameter) =>
        faults.attempt(parameter.toString(), () => {
          checkOneSource(parameter);
          return planArgument(parameter, composite.resolverFor(parameter));
        }) ?? [],
    );
    faults.throwIfAny();
  }

  /** One after the other. It goes on after a 400, so that the client hears of every bad argument at once. */
  resolve(request: WebRequest, args: unknown[] = [], failures?: RequestError[]): MaybePromise<unknown[] | Refusal> {
    const { planned } = this;
    while (args.length < planned.length) {
      let value: unknown;
      try {
        value = planned[args.length]!.resolve(request);
      } catch (error) {
        value = refusalFor(error);
      }
      if (typeof value === 'object') {
        if (isThenable(value)) return this.#resume(value, request, args, failures);
        if (value instanceof Refusal) {
          if (isFinal(value.error)) return value;
          (failures ??= []).push(value.error);
        }
      }
      args.push(value);
    }
    return failures ? new Refusal(merged(failures)) : args;
  }

  #resume(
    pending: PromiseLike<unknown>,
    request: WebRequest,
    args: unknown[],
    failures?: RequestError[],
  ): Promise<unknown[] | Refusal> {
    const goOn = (value: unknown): MaybePromise<unknown[] | Refusal> => {
      args.push(value);
      if (!(value instanceof Refusal)) return this.resolve(request, args, failures);
      return isFinal(value.error) ? value : this.resolve(request, args, [...(failures ?? []), value.error]);
    };
    return Promise.resolve(pending).then(goOn, (error: unknown) => goOn(refusalFor(error)));
  }
}

function refusalFor(error: unknown): Refusal {
  if (error instanceof RequestError) return new Refusal(error);
  throw error;
}

function isFinal(error: RequestError): boolean {
  return (
    error.status !== 400 ||
    error instanceof ResponseStatusError ||
    error.faults.some(({ code }) => code === 'limit-exceeded')
  );
}

/** A source that cannot be read fails each parameter that asks for it, but is one fault. */
function merged(failures: readonly RequestError[]): RequestError {
  if (failures.length === 1) return failures[0]!;
  const faults = new Map<string, Fault>();
  for (const fault of failures.flatMap((failure) => failure.faults)) {
    faults.set(JSON.stringify([fault.source, fault.name, fault.message]), fault);
  }
  return requestError([...faults.values()], { omitted: failures.reduce((sum, { omitted }) => sum + omitted, 0) });
}
