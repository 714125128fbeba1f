import type { KoaHandlerAdapter } from '../adapter/koa-handler-adapter.js';
import { mergeOperations } from './merge.js';
import type { Operation } from './objects.js';
import { type Components, operationOf, type Served, VARIABLE, variablesOf } from './operation.js';
import { writtenResponses } from './responses.js';

export type Paths = Record<string, Record<string, Record<string, unknown>>>;

const METHODS = ['get', 'put', 'post', 'delete', 'patch', 'head', 'options', 'trace'];
const SHOWN_FOR_ANY = METHODS.slice(0, 5);

/** A mapping for one method goes before one for every method, as it does in routing. */
export function servedBy(adapter: KoaHandlerAdapter): Served[] {
  const all = adapter.tables().flatMap(({ prefix, table }) =>
    table.entries.flatMap(({ endpoint, mapping, templates }) => {
      const base = prefix.replace(/[:*]([\w$]+)/g, '{$1}');
      const declared = mapping.methods.map((method) => method.toLowerCase());
      const methods = declared.length === 0 ? SHOWN_FOR_ANY : declared.filter((method) => METHODS.includes(method));
      return templates.flatMap((template) => {
        const path = base && template.text === '/' ? base : base + template.text;
        return methods.map((method) => ({ endpoint, mapping, template, path, method }));
      });
    }),
  );
  return all.toSorted((a, b) => Number(!a.mapping.methods.length) - Number(!b.mapping.methods.length));
}

/** Whether an earlier handler of the same operation takes every request that this one for every method could. */
function isShadowed({ mapping, template }: Served, earlier: readonly Served[]): boolean {
  const takesAll = ({ consumes, produces, params, headers }: Served['mapping']): boolean =>
    consumes.length + produces.length + params.length + headers.length === 0;
  return (
    mapping.methods.length === 0 &&
    earlier.some((it) => it.mapping.methods.length > 0 && it.template.shape === template.shape && takesAll(it.mapping))
  );
}

/** By path and method. OpenAPI holds paths that differ only in their variables' names to be the same. */
function grouped(all: readonly Served[]): Map<string, Map<string, Served[]>> {
  const spellings = new Map<string, string>();
  const paths = new Map<string, Map<string, Served[]>>();
  for (const served of all) {
    const shape = served.path.replace(VARIABLE, '{}');
    const path = spellings.get(shape) ?? served.path;
    const methods = paths.get(path) ?? new Map<string, Served[]>();
    const earlier = methods.get(served.method) ?? [];
    spellings.set(shape, path);
    paths.set(path, methods);
    if (!isShadowed(served, earlier)) methods.set(served.method, [...earlier, served]);
  }
  return paths;
}

/** An id that a mapping gives is kept for it, whichever operation would be called so first. */
class OperationIds {
  readonly #given: ReadonlySet<string | undefined>;
  readonly #taken = new Set<string>();

  constructor(all: readonly Served[]) {
    this.#given = new Set(all.map(({ mapping }) => mapping.operationId));
  }

  take(wanted: string, { method, mapping }: Served): string {
    const isFree = (id: string): boolean =>
      !this.#taken.has(id) && (id === mapping.operationId || !this.#given.has(id));
    let id = isFree(wanted) ? wanted : `${wanted}_${method}`;
    for (let count = 2; !isFree(id); count++) id = `${wanted}_${method}${count}`;
    this.#taken.add(id);
    return id;
  }
}

function written(operation: Operation, { problem }: Components): Record<string, unknown> {
  const matrix = operation.parameters.filter((parameter) => parameter.in === 'matrix');
  const parameters = operation.parameters.filter((parameter) => parameter.in !== 'matrix');
  return {
    ...operation,
    deprecated: operation.deprecated || undefined,
    parameters: parameters.length > 0 ? parameters : undefined,
    // OpenAPI's own matrix style can describe neither an optional variable nor one that any segment may carry.
    'x-matrix-variables': matrix.length > 0 ? matrix.map(({ in: _place, ...rest }) => rest) : undefined,
    responses: writtenResponses(operation.responses, problem),
  };
}

export function pathsOf(all: readonly Served[], components: Components): Paths {
  const ids = new OperationIds(all);
  const paths: Paths = {};
  for (const [path, methods] of grouped(all)) {
    paths[path] = {};
    for (const [method, handlers] of methods) {
      const variants = handlers.map((served) => operationOf(served, variablesOf(path), components));
      const operation = mergeOperations(variants, components.security.fallback);
      const operationId = ids.take(operation.operationId, handlers[0]!);
      paths[path][method] = written({ ...operation, operationId }, components);
    }
  }
  return paths;
}
