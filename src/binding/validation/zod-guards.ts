// What is put around the nodes of a user's schema, in place. None of it changes an outcome for whoever else uses them.
import { ignore, type MaybePromise, quiet } from '../../promises/maybe-promise.js';
import { isZod, type ZodNode } from '../shapes/from-zod.js';

export interface Payload {
  readonly value: unknown;
  readonly issues: unknown[];
  aborted?: boolean;
}

interface Context {
  readonly async: boolean;
  readonly mostIssues?: number | undefined;
  /** The innermost list or map that is being gone through. */
  collection?: Payload | undefined;
}

type Run = (payload: Payload, context: Context) => MaybePromise<Payload>;

export interface Internals {
  def: object;
  run?: Run;
  parse?: Run;
  check?: (payload: Payload) => unknown;
}

interface Guard {
  listens: boolean;
  isBounded: boolean;
}

const guards = new WeakMap<Internals, Guard>();
/** The values for which a rule has given a promise. */
const awaited = new WeakSet<Payload>();
/** The run with no rules that is under way. A compiled schema does not pass it on to the parts that it left uncompiled. */
let running: Context | undefined;

export function runGuarded(
  schema: ZodNode,
  value: unknown,
  async: boolean,
  mostIssues?: number,
): MaybePromise<Payload> {
  const internals: Internals = schema._zod;
  const context = { async, mostIssues, collection: undefined };
  const outer = running;
  running = async ? undefined : context;
  try {
    return internals.run!({ value, issues: [] }, context);
  } finally {
    running = outer;
  }
}

/** The schemas that it runs as many times as the data asks for. */
export function itemsOf({ _zod: { def } }: ZodNode): ZodNode[] {
  return [def.element, def.valueType, def.rest, def.catchall].filter(isZod);
}

/** Passes over the rest of a collection that has too many issues already. A run with no `mostIssues` is left alone. */
export function bound(node: ZodNode): void {
  guardOf(node).isBounded = true;
}

/**
 * Zod waits for a value's rules in turn, and for none once one has thrown, which leaves the others' failures unheard.
 * This gives each a listener.
 */
export function listenTo(node: ZodNode): void {
  const guard = guardOf(node);
  if (guard.listens) return;
  guard.listens = true;
  const internals: Internals = node._zod;
  const { check } = internals;
  if (!check) return;
  internals.check = (payload) => {
    try {
      const outcome = check(payload);
      if (outcome instanceof Promise) {
        outcome.catch(ignore);
        awaited.add(payload);
      }
      return outcome;
    } catch (error) {
      if (awaited.has(payload)) return quiet(Promise.reject(error as Error));
      throw error;
    }
  };
}

function guardOf(node: ZodNode): Guard {
  const internals: Internals = node._zod;
  let guard = guards.get(internals);
  if (guard) return guard;
  guards.set(internals, (guard = { listens: false, isBounded: false }));
  if (internals.run) install(guard, internals, itemsOf(node).length > 0);
  return guard;
}

function install(guard: Guard, internals: Internals, isCollection: boolean): void {
  // With no checks `run` is `parse`, which zod replaces by a quicker one at its first use.
  let inner = internals.run === internals.parse ? undefined : internals.run;
  const guarded: Run = (payload, context) => {
    const bounds = guard.isBounded ? boundsOf(context) : undefined;
    const outer = bounds?.collection;
    if (outer !== undefined && outer.issues.length > bounds!.mostIssues!) return passOver(payload, outer);
    if (bounds && isCollection) bounds.collection = payload;
    const before = internals.run;
    try {
      return inner ? inner(payload, context) : internals.parse!(payload, context);
    } catch (error) {
      if (guard.listens && context.async) return Promise.reject(error as Error);
      throw error;
    } finally {
      if (bounds && isCollection) bounds.collection = outer;
      // Under `zod/compile`, the first run puts the compiled one in our place.
      if (before === guarded && internals.run !== guarded) [inner, internals.run] = [internals.run, guarded];
    }
  };
  // The compiler keeps there what it is to fall back on.
  internals.run = Object.assign(guarded, internals.run);
}

function boundsOf(context: Context): Context | undefined {
  if (context.mostIssues !== undefined) return context;
  return running?.mostIssues === undefined ? undefined : running;
}

function passOver(item: Payload, collection: Payload): Payload {
  // This kind of issue keeps the rules further out from running on items that nothing has checked.
  if (!collection.aborted) collection.issues.push({ code: 'custom', input: undefined, continue: false });
  collection.aborted = true;
  return item;
}
