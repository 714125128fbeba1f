import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ignore, type MaybePromise } from '../../promises/maybe-promise.js';
import { nodesOf } from './schema-nodes.js';

type Result = StandardSchemaV1.Result<unknown>;
type Parsed = { success: true; data: unknown } | { success: false; error: { issues: StandardSchemaV1.Issue[] } };

interface ErrorMap {
  (issue: unknown, context: { defaultError: string }): { message: string };
  readonly mostIssues?: number;
}

type Effect = Partial<Record<'refinement' | 'transform', (...args: unknown[]) => unknown>>;

interface Node {
  readonly _def?: {
    readonly effect?: Effect;
    readonly type?: Node;
    readonly valueType?: Node;
    shape?(): object;
    getter?(): object;
  };
  /** Each branch of a union has `issues` of its own. */
  _parse(input: { parent: { common: { issues: unknown[]; contextualErrorMap?: ErrorMap } } }): unknown;
  safeParse(value: unknown, options?: { errorMap: ErrorMap }): Parsed;
  safeParseAsync(value: unknown, options?: { errorMap: ErrorMap }): Promise<Parsed>;
}

/**
 * Zod 3 has no way to run that makes a promise only where it must. Promises for each of very many values would exhaust the
 * heap, so large data is run synchronously until a rule has been seen to give one.
 */
export function zod3Validator(schema: StandardSchemaV1): (value: unknown, mostIssues?: number) => MaybePromise<Result> {
  const root = schema as unknown as Node;
  const nodes = nodesOf(root, (node) => {
    const { _def: def } = node as Node;
    return def && [...(Object.values(def) as unknown[]), def.shape?.(), def.getter?.()];
  }) as Node[] | undefined;
  const effects = (nodes ?? []).flatMap(({ _def: def }) => def?.effect ?? []);
  for (const effect of effects) watch(effect);
  const isAsync = (): boolean => !nodes || effects.some((effect) => givesPromises.get(effect));
  const unbounded = (nodes ?? []).flatMap(({ _def: def }) => def?.type ?? def?.valueType ?? []);
  return (value, mostIssues) => {
    if (mostIssues !== undefined) for (const item of unbounded.splice(0)) bound(item);
    const options = mostIssues === undefined ? undefined : { errorMap: carrying(mostIssues) };
    if (!isAsync() && (mostIssues !== undefined || effects.length === 0)) {
      try {
        const parsed = root.safeParse(value, options);
        if (!isAsync()) return resultOf(parsed);
      } catch (error) {
        if (!isAsync()) throw error;
      }
    }
    return root.safeParseAsync(value, options).then(resultOf);
  };
}

function resultOf(parsed: Parsed): Result {
  return parsed.success ? { value: parsed.data } : { issues: parsed.error.issues };
}

/** An error map that changes no message. It is the one option that reaches every part of a run. */
function carrying(mostIssues: number): ErrorMap {
  const errorMap: ErrorMap = (_issue, { defaultError }) => ({ message: defaultError });
  return Object.assign(errorMap, { mostIssues });
}

const givesPromises = new WeakMap<Effect, boolean>();

/** Notes that a rule gives a promise, and gives that a listener, since a synchronous run drops it. */
function watch(effect: Effect): void {
  const key = effect.refinement ? 'refinement' : 'transform';
  const rule = effect[key];
  if (!rule || givesPromises.has(effect)) return;
  givesPromises.set(effect, false);
  effect[key] = (...args) => {
    const outcome = rule(...args);
    if (outcome instanceof Promise) {
      outcome.catch(ignore);
      givesPromises.set(effect, true);
    }
    return outcome;
  };
}

const bounded = new WeakSet<Node>();

/** Refuses an item unseen once the run has too many issues. A run with no `mostIssues` is left alone. */
function bound(item: Node): void {
  if (bounded.has(item)) return;
  bounded.add(item);
  const parse = item._parse.bind(item);
  item._parse = (input) => {
    const { issues, contextualErrorMap } = input.parent.common;
    return issues.length > (contextualErrorMap?.mostIssues ?? Infinity) ? { status: 'aborted' } : parse(input);
  };
}
