import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { MaybePromise } from '../../promises/maybe-promise.js';
import { isZod, type ZodNode } from '../shapes/from-zod.js';
import { nodesOf } from './schema-nodes.js';
import { bound, type Internals, itemsOf, listenTo, type Payload, runGuarded } from './zod-guards.js';

// Zod's `~standard` runs a schema synchronously, and on meeting a promise drops it and starts again. A rule would run
// twice, and its first failure would end the process. Its public asynchronous parse makes a promise for every value.
// So a schema is run in the way that both of those run it.

type Result = StandardSchemaV1.Result<unknown>;

export function zodValidator(
  schema: StandardSchemaV1 & ZodNode,
): (value: unknown, mostIssues?: number) => MaybePromise<Result> {
  const nodes = nodesOf(schema, (node) => (isZod(node) ? childrenOf(node) : undefined))?.filter(isZod);
  const async = nodes?.some(isRule) ?? true;
  for (const node of nodes ?? []) if (isRule(node) || node._zod.def.checks?.some(isRule)) listenTo(node);
  const unbounded = (nodes ?? []).filter((node) => itemsOf(node).length > 0);
  // A copy that does nothing but put the issues of a finished run into words.
  const wording = (schema as unknown as { clone(): StandardSchemaV1 & { _zod: Internals } }).clone();
  wording._zod.run = ({ value }) => value as Payload;
  const resultOf = (run: Payload): MaybePromise<Result> =>
    run.issues.length === 0 ? { value: run.value } : wording['~standard'].validate(run);
  return (value, mostIssues) => {
    if (mostIssues !== undefined) {
      for (const collection of unbounded.splice(0))
        for (const node of [collection, ...itemsOf(collection)]) bound(node);
    }
    const run = runGuarded(schema, value, async, mostIssues);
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
