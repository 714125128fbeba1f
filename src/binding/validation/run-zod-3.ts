import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { MaybePromise } from '../../promises/maybe-promise.js';
import { nodesOf } from './schema-nodes.js';

type Result = StandardSchemaV1.Result<unknown>;
type Parsed = { success: true; data: unknown } | { success: false; error: { issues: StandardSchemaV1.Issue[] } };

interface ErrorMap {
  (issue: unknown, context: { defaultError: string }): { message: string };
  readonly mostIssues?: number;
}

interface Node {
  readonly _def?: {
    readonly typeName?: string;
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

/** Zod 3 has no way to run that makes a promise only where it must. */
export function zod3Validator(schema: StandardSchemaV1): (value: unknown, mostIssues?: number) => MaybePromise<Result> {
  const root = schema as unknown as Node;
  const nodes = nodesOf(root, (node) => {
    const { _def: def } = node as Node;
    return def && [...(Object.values(def) as unknown[]), def.shape?.(), def.getter?.()];
  }) as Node[] | undefined;
  const isAsync = nodes?.some(({ _def: def }) => def?.typeName === 'ZodEffects') ?? true;
  const unbounded = (nodes ?? []).flatMap(({ _def: def }) => def?.type ?? def?.valueType ?? []);
  return (value, mostIssues) => {
    if (mostIssues !== undefined) for (const item of unbounded.splice(0)) bound(item);
    const options = mostIssues === undefined ? undefined : { errorMap: carrying(mostIssues) };
    return isAsync ? root.safeParseAsync(value, options).then(resultOf) : resultOf(root.safeParse(value, options));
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
