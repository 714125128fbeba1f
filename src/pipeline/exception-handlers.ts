import { FaultCollector, misdeclared } from '../errors/declaration-error.js';
import { declarationOf, nameOf } from '../handler/controller.js';
import type { Class } from '../handler/metadata.js';
import type { Services } from '../handler/services.js';
import { ADVICE, type LiveContainer } from '../handler/settings.js';
import { CAUGHT_ERROR } from '../request/caught-error.js';
import type { WebRequest } from '../request/web-request.js';
import { contractOf } from '../responses/contract/contract.js';
import { ReturnValues } from '../responses/return-values.js';
import { ControllerMethod } from './controller-method.js';
import { offerPatchFormats, problemOf } from './problems.js';

/** An `@ExceptionHandler` method. One plan of it serves every route. */
export class ExceptionMethod extends ControllerMethod {
  readonly #returnValues = new ReturnValues(this.handler);

  async answer(error: unknown, request: WebRequest): Promise<void> {
    CAUGHT_ERROR.set(request, error);
    offerPatchFormats(error, request.ctx);
    // A 401 or a 415 is incomplete without its headers, whoever writes the body.
    request.ctx.set({ ...problemOf(error)?.headers });
    const status = statusOf(error);
    request.ctx.status = this.handler.declaration.status ?? contractOf(this.handler)?.statusForError(status) ?? status;
    await this.#returnValues.answer(await this.resolveAndCall(request), request);
  }
}

/** An error is never answered as a success by default. */
function statusOf(error: unknown): number {
  const { status } = problemOf(error) ?? (error as { status?: unknown });
  return typeof status === 'number' && Number.isInteger(status) && status >= 400 && status <= 599 ? status : 500;
}

const planned = new WeakMap<Services, Map<Class, readonly ExceptionMethod[]>>();

function methodsOf(type: Class, container: LiveContainer): readonly ExceptionMethod[] {
  const byClass = planned.get(container.services) ?? new Map<Class, readonly ExceptionMethod[]>();
  planned.set(container.services, byClass);
  if (!byClass.has(type)) byClass.set(type, planMethods(type, container));
  return byClass.get(type)!;
}

function planMethods(type: Class, container: LiveContainer): ExceptionMethod[] {
  const faults = new FaultCollector();
  const takers = new Map<Class, string>();
  const methods = declarationOf(type).exceptionHandlers.flatMap(
    (method) =>
      faults.attempt(nameOf(method), () => {
        const taken = method.handles.find((handled) => takers.has(handled));
        if (taken) throw misdeclared(`${takers.get(taken)} handles ${taken.name} too`, 'Keep one of the two');
        for (const handled of method.handles) takers.set(handled, nameOf(method));
        return new ExceptionMethod(method, { paths: undefined, sessionAttributes: [] }, container);
      }) ?? [],
  );
  faults.throwIfAny();
  return methods;
}

/** The method for the nearest of the error's classes; of several, the first. */
function nearest(methods: readonly ExceptionMethod[], error: object): ExceptionMethod | undefined {
  for (let prototype = Reflect.getPrototypeOf(error); prototype; prototype = Reflect.getPrototypeOf(prototype)) {
    const found = methods.find(({ handler }) => handler.declaration.handles.some((it) => it.prototype === prototype));
    if (found) return found;
  }
  return undefined;
}

/** The exception handlers that serve one controller: its own, and then those of the advice. */
export class ExceptionHandlers {
  readonly all: readonly ExceptionMethod[];
  readonly own: readonly ExceptionMethod[];
  readonly advised: readonly ExceptionMethod[];

  constructor(controller: Class, container: LiveContainer) {
    const faults = new FaultCollector();
    const of = (type: Class): readonly ExceptionMethod[] =>
      faults.attempt(undefined, () => methodsOf(type, container)) ?? [];
    this.own = of(controller);
    this.advised = container.services.get(ADVICE).flatMap(({ service }) => of(service));
    faults.throwIfAny();
    this.all = [...this.own, ...this.advised];
  }

  find(error: unknown): ExceptionMethod | undefined {
    if (this.all.length === 0 || typeof error !== 'object' || error === null) return undefined;
    return nearest(this.own, error) ?? nearest(this.advised, error);
  }
}
