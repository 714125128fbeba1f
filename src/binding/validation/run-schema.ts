import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ignore, isThenable, type MaybePromise } from '../../promises/maybe-promise.js';
import { isZod, type ZodNode } from '../shapes/from-zod.js';
import { isZod3 } from '../shapes/from-zod-3.js';

type Result = StandardSchemaV1.Result<unknown>;

/** Runs each of a schema's rules once, and gives a promise only where one of them does. */
export type Validate = (value: unknown) => MaybePromise<Result>;

const validators = new WeakMap<StandardSchemaV1, Validate>();

export function validatorOf(schema: StandardSchemaV1): Validate {
  let validate = validators.get(schema);
  if (!validate) validators.set(schema, (validate = zodValidator(schema) ?? zod3Validator(schema) ?? standard(schema)));
  return validate;
}

function standard(schema: StandardSchemaV1): Validate {
  const props = schema['~standard'];
  return (value) => {
    const result = props.validate(value);
    return isThenable(result) ? Promise.resolve(result) : result;
  };
}

// Zod's `~standard` runs a schema synchronously, and on meeting a promise drops it and starts again. A rule would run
// twice, and its first failure would end the process. Its public asynchronous parse makes a promise for every value.
// So a schema that holds code of the application's is run in the way that both of those run it.

interface Payload {
  readonly value: unknown;
  readonly issues: unknown[];
}

interface Internals {
  def: object;
  run?: (payload: Payload, context: { async: boolean }) => MaybePromise<Payload>;
  check?: (payload: Payload) => unknown;
}

/** Every schema and check that can be reached from a root; undefined where they have no end, or are not all there yet. */
function nodesOf(root: object, inside: (node: object) => unknown[] | undefined): object[] | undefined {
  const nodes = new Set<object>([root]);
  try {
    for (const node of nodes) {
      if (nodes.size > 20_000) return undefined;
      for (const child of inside(node) ?? Object.values(node)) {
        if (typeof child === 'object' && child !== null) nodes.add(child);
      }
    }
  } catch {
    return undefined;
  }
  return [...nodes];
}

function isRule({ _zod: { def } }: ZodNode): boolean {
  return def.check === 'custom' || def.transform !== undefined || def.type === 'promise';
}

function zodValidator(schema: StandardSchemaV1): Validate | undefined {
  if (!isZod(schema)) return undefined;
  const inside = (node: object): unknown[] | undefined => (isZod(node) ? childrenOf(node) : undefined);
  const nodes = nodesOf(schema, inside)?.filter(isZod);
  if (nodes && !nodes.some(isRule)) return undefined;
  for (const node of nodes ?? []) if (isRule(node) || node._zod.def.checks?.some(isRule)) listenTo(node._zod);
  // A copy that does nothing but put the issues of a finished run into words.
  const wording = (schema as unknown as { clone(): StandardSchemaV1 & { _zod: Internals } }).clone();
  wording._zod.run = ({ value }) => value as Payload;
  const resultOf = (run: Payload): MaybePromise<Result> =>
    run.issues.length === 0 ? { value: run.value } : wording['~standard'].validate(run);
  const internals: Internals = schema._zod;
  return (value) => {
    const run = internals.run!({ value, issues: [] }, { async: true });
    return run instanceof Promise ? run.then(resultOf) : resultOf(run);
  };
}

function childrenOf({ _zod }: ZodNode): unknown[] {
  const { def } = _zod;
  // Reading a default would call its function.
  const keys = Object.keys(def).filter((key) => key !== 'defaultValue' && key !== 'params');
  return [...keys.map((key): unknown => Reflect.get(def, key)), def.type === 'lazy' ? _zod.innerType : undefined];
}

const listenedTo = new WeakSet<Internals>();

/**
 * Zod waits for a value's rules in turn, and for none once one has thrown, which leaves the others' failures unheard.
 * This gives each a listener, and changes no outcome, whoever else uses the schema.
 */
function listenTo(internals: Internals): void {
  if (listenedTo.has(internals)) return;
  listenedTo.add(internals);
  const { check, run } = internals;
  if (check) {
    internals.check = (payload) => {
      const outcome = check(payload);
      if (outcome instanceof Promise) outcome.catch(ignore);
      return outcome;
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

/** Zod 3 has no way to run that makes a promise only where it must. */
function zod3Validator(schema: StandardSchemaV1): Validate | undefined {
  if (!isZod3(schema)) return undefined;
  type Definition = { typeName?: string; shape?(): object; getter?(): object };
  type Parsed = { success: true; data: unknown } | { success: false; error: { issues: StandardSchemaV1.Issue[] } };
  const definitionOf = (node: object): Definition | undefined => (node as { _def?: Definition })._def;
  const nodes = nodesOf(schema, (node) => {
    const def = definitionOf(node);
    return def && [...(Object.values(def) as unknown[]), def.shape?.(), def.getter?.()];
  });
  if (nodes && !nodes.some((node) => definitionOf(node)?.typeName === 'ZodEffects')) return undefined;
  return async (value) => {
    const parsed = await (schema as unknown as { safeParseAsync(value: unknown): Promise<Parsed> }).safeParseAsync(
      value,
    );
    return parsed.success ? { value: parsed.data } : { issues: parsed.error.issues };
  };
}
