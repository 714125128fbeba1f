import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ignore, type MaybePromise, quiet } from '../../promises/maybe-promise.js';
import { isZod, type ZodNode } from '../shapes/from-zod.js';
import { nodesOf } from './schema-nodes.js';

// Zod's `~standard` runs a schema synchronously, and on meeting a promise drops it and starts again. A rule would run
// twice, and its first failure would end the process. Its public asynchronous parse makes a promise for every value.
// So a schema is run in the way that both of those run it.

type Result = StandardSchemaV1.Result<unknown>;

interface Payload {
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

interface Internals {
  def: object;
  run?: Run;
  parse?: Run;
  check?: (payload: Payload) => unknown;
}

/** What a wrapper is to call. With no checks that is `parse`, which zod replaces by a quicker one at its first use. */
function runOf(internals: Internals): Run | undefined {
  return internals.run && internals.run === internals.parse
    ? (payload, context) => internals.parse!(payload, context)
    : internals.run;
}

export function zodValidator(
  schema: StandardSchemaV1 & ZodNode,
): (value: unknown, mostIssues?: number) => MaybePromise<Result> {
  const nodes = nodesOf(schema, (node) => (isZod(node) ? childrenOf(node) : undefined))?.filter(isZod);
  const async = nodes?.some(isRule) ?? true;
  for (const node of nodes ?? []) if (isRule(node) || node._zod.def.checks?.some(isRule)) listenTo(node._zod);
  const unbounded = (nodes ?? []).filter((node) => itemsOf(node).length > 0);
  // A copy that does nothing but put the issues of a finished run into words.
  const wording = (schema as unknown as { clone(): StandardSchemaV1 & { _zod: Internals } }).clone();
  wording._zod.run = ({ value }) => value as Payload;
  const resultOf = (run: Payload): MaybePromise<Result> =>
    run.issues.length === 0 ? { value: run.value } : wording['~standard'].validate(run);
  const internals: Internals = schema._zod;
  return (value, mostIssues) => {
    if (mostIssues !== undefined) {
      for (const collection of unbounded.splice(0))
        for (const node of [collection, ...itemsOf(collection)]) bound(node);
    }
    const run = internals.run!({ value, issues: [] }, { async, mostIssues, collection: undefined });
    return run instanceof Promise ? run.then(resultOf) : resultOf(run);
  };
}

function isRule({ _zod: { def } }: ZodNode): boolean {
  return def.check === 'custom' || def.transform !== undefined || def.type === 'promise';
}

function childrenOf({ _zod }: ZodNode): unknown[] {
  const { def } = _zod;
  // Reading a default would call its function.
  const keys = Object.keys(def).filter((key) => key !== 'defaultValue' && key !== 'params');
  return [...keys.map((key): unknown => Reflect.get(def, key)), def.type === 'lazy' ? _zod.innerType : undefined];
}

/** The schemas that it runs as many times as the data asks for. */
function itemsOf({ _zod: { def } }: ZodNode): ZodNode[] {
  return [def.element, def.valueType, def.rest, def.catchall].filter(isZod);
}

const bounded = new WeakSet<ZodNode>();

/** Passes over the rest of a collection that has too many issues already. A run with no `mostIssues` is left alone. */
function bound(node: ZodNode): void {
  if (bounded.has(node)) return;
  bounded.add(node);
  const internals: Internals = node._zod;
  const run = runOf(internals)!;
  const isCollection = itemsOf(node).length > 0;
  internals.run = (payload, context) => {
    const { mostIssues, collection } = context;
    if (mostIssues === undefined) return run(payload, context);
    if (collection !== undefined && collection.issues.length > mostIssues) {
      // This kind of issue keeps the rules further out from running on items that nothing has checked.
      if (!collection.aborted) collection.issues.push({ code: 'custom', input: undefined, continue: false });
      collection.aborted = true;
      return payload;
    }
    if (!isCollection) return run(payload, context);
    context.collection = payload;
    try {
      return run(payload, context);
    } finally {
      context.collection = collection;
    }
  };
}

const listenedTo = new WeakSet<Internals>();
/** The values for which a rule has given a promise. */
const awaited = new WeakSet<Payload>();

/**
 * Zod waits for a value's rules in turn, and for none once one has thrown, which leaves the others' failures unheard.
 * This gives each a listener, and changes no outcome, whoever else uses the schema.
 */
function listenTo(internals: Internals): void {
  if (listenedTo.has(internals)) return;
  listenedTo.add(internals);
  const { check } = internals;
  const run = runOf(internals);
  if (check) {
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
  if (run) {
    internals.run = (payload, context) => {
      try {
        return run(payload, context);
      } catch (error) {
        if (context.async) return Promise.reject(error as Error);
        throw error;
      }
    };
  }
}
