import { FaultCollector, misdeclared } from '../errors/declaration-error.js';
import { type Fault, RequestError, requestError } from '../errors/request-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { andThen, isThenable, type MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { validationAfter } from '../resolvers/typing/valid.js';
import { ArgumentResolverComposite, type RegisteredResolver } from './composite.js';
import { ResponseStatusError } from '../errors/response-status-error.js';

export interface PlannedArgument {
  readonly parameter: MethodParameter;
  readonly chosen: RegisteredResolver;
  readonly resolver: Pick<ArgumentResolver, 'resolveArgument'>;
}

export function planArgument(parameter: MethodParameter, chosen: RegisteredResolver): PlannedArgument {
  const { resolver } = chosen;
  resolver.prepareParameter?.(parameter);
  // What stands in for a resolver, or wraps it, is taken to do as that does.
  const classes = [resolver.constructor, chosen.type] as ({ appliesValid?: boolean } | undefined)[];
  const validate = classes.some((type) => type?.appliesValid) ? undefined : validationAfter(parameter);
  if (!validate) return { parameter, chosen, resolver };
  const resolveArgument = (_: MethodParameter, request: WebRequest): unknown =>
    andThen(resolver.resolveArgument(parameter, request), (value) => validate(value, request));
  return { parameter, chosen, resolver: { resolveArgument } };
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
  resolve(request: WebRequest, args: unknown[] = [], failures?: RequestError[]): MaybePromise<unknown[]> {
    const { planned } = this;
    while (args.length < planned.length) {
      const { resolver, parameter } = planned[args.length]!;
      let value: unknown;
      try {
        value = resolver.resolveArgument(parameter, request);
      } catch (error) {
        failures = noted(error, failures);
      }
      if (isThenable(value)) return this.#resume(value, request, args, failures);
      args.push(value);
    }
    if (failures) throw merged(failures);
    return args;
  }

  #resume(
    pending: PromiseLike<unknown>,
    request: WebRequest,
    args: unknown[],
    failures?: RequestError[],
  ): Promise<unknown[]> {
    return Promise.resolve(pending).then(
      (value) => this.resolve(request, [...args, value], failures),
      (error: unknown) => this.resolve(request, [...args, undefined], noted(error, failures)),
    );
  }
}

function noted(error: unknown, failures: RequestError[] = []): RequestError[] {
  if (!(error instanceof RequestError) || error.status !== 400 || error instanceof ResponseStatusError) throw error;
  if (error.faults.some(({ code }) => code === 'limit-exceeded')) throw error;
  return [...failures, error];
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
