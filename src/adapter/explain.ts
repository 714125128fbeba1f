import { typeName } from '../binding/types.js';
import { nameOf } from '../handler/controller.js';
import { INTERCEPTORS } from '../handler/handler-interceptor.js';
import { RETURN_VALUE_HANDLERS } from '../handler/return-value-handler.js';
import type { Ordered, Services } from '../handler/services.js';
import { ADVICE, PER_REQUEST, type PerRequestListing } from '../handler/settings.js';
import type { PlannedArgument } from '../pipeline/argument-list.js';
import { ArgumentResolverComposite, type RegisteredResolver } from '../pipeline/composite.js';
import type { Endpoint } from '../pipeline/endpoint.js';
import type { ExceptionMethod } from '../pipeline/exception-handlers.js';

export interface ExplainedRoute {
  readonly label: string;
  readonly endpoint: Endpoint;
}

function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0]!.map((_, column) => rows.reduce((width, row) => Math.max(width, row[column]!.length), 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** The custom resolvers that would take the parameter too, had an earlier one not. */
function shadowedAt(
  { parameter, chosen }: PlannedArgument,
  resolvers: readonly RegisteredResolver[],
): RegisteredResolver[] {
  const later = resolvers.slice(resolvers.indexOf(chosen) + 1);
  return later.filter(({ resolver, builtIn }) => !builtIn && resolver.supportsParameter(parameter));
}

function argumentTables(routes: readonly ExplainedRoute[], { resolvers }: ArgumentResolverComposite): string[] {
  const taken = new Map<RegisteredResolver, number>();
  const shadowers = new Map<RegisteredResolver, Set<string>>();
  const rows = routes.flatMap(({ label, endpoint }) => {
    const { list, model } = endpoint.plan();
    const head = [label, nameOf(endpoint.subject.method)];
    const all = [...model.methods.flatMap((method) => method.list.planned), ...list.planned];
    if (all.length === 0) return [[...head, '', '', '']];
    return all.map((argument, index) => {
      const { parameter, chosen } = argument;
      const shadowed = shadowedAt(argument, resolvers);
      taken.set(chosen, (taken.get(chosen) ?? 0) + 1);
      for (const it of shadowed) shadowers.set(it, (shadowers.get(it) ?? new Set<string>()).add(chosen.name));
      const owner = parameter.handler === list.handler ? '' : `${String(parameter.handler.methodName)}: `;
      return [
        ...(index === 0 ? head : ['', '']),
        owner + (parameter.name ?? `#${parameter.index + 1}`),
        typeName(parameter.type),
        chosen.name + shadowed.map(({ name }) => ` (shadows ${name})`).join(''),
      ];
    });
  });
  const order = resolvers.map((it) => [
    String(it.priority),
    it.name,
    String(taken.get(it) ?? 0),
    shadowers.has(it) ? `SHADOWED by ${[...shadowers.get(it)!].join(', ')}` : it.builtIn ? '' : 'custom',
  ]);
  return [
    table([['Route', 'Handler', 'Parameter', 'Type', 'Resolver'], ...rows]),
    table([['Priority', 'Resolver', 'Parameters', 'Note'], ...order]),
  ];
}

function errorRow({ handler }: ExceptionMethod): string[] {
  return [handler.declaration.handles.map(({ name }) => name).join(', '), handler.toString()];
}

/** Only the routes that have something of their own around them. Advice serves them all, and is listed once. */
function surroundingsTable(routes: readonly ExplainedRoute[]): string[] {
  const under = (label: string, all: string[][]): string[][] =>
    all.map((cells, index) => [index === 0 ? label : '', ...cells]);
  const rows = routes.flatMap(({ label, endpoint }) => {
    const { interceptors, exceptionHandlers } = endpoint.plan();
    return under(label, [
      ...interceptors.map(({ name }) => ['interceptor', name]),
      ...exceptionHandlers.own.map(errorRow),
    ]);
  });
  rows.push(...under('(every route)', routes[0]?.endpoint.plan().exceptionHandlers.advised.map(errorRow) ?? []));
  return rows.length === 0 ? [] : [table([['Route', 'Interceptor or error', 'Taken by'], ...rows])];
}

function orderTable(kind: string, services: readonly Ordered<unknown>[]): string[] {
  const rows = services.map(({ priority, name, builtIn }) => [String(priority), name, builtIn ? '' : 'custom']);
  return rows.length === 0 ? [] : [table([['Priority', kind, 'Note'], ...rows])];
}

function perRequestTable(services: readonly PerRequestListing[]): string[] {
  const rows = services.map(({ name, isDisposed, neededBy }) => [name, isDisposed ? 'yes' : 'no', neededBy.join(', ')]);
  return rows.length === 0 ? [] : [table([['Per request', 'Disposed', 'Needed by'], ...rows])];
}

export function explain(routes: readonly ExplainedRoute[], services: Services): string {
  const [parameters, resolvers] = argumentTables(routes, services.get(ArgumentResolverComposite));
  return [
    parameters,
    ...surroundingsTable(routes),
    ...orderTable('Interceptor', services.get(INTERCEPTORS)),
    ...orderTable('Return value handler', services.get(RETURN_VALUE_HANDLERS)),
    ...orderTable('Controller advice', services.get(ADVICE)),
    ...perRequestTable(services.get(PER_REQUEST)),
    resolvers,
  ].join('\n\n');
}
