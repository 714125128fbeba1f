import { typeName } from '../binding/types.js';
import { nameOf } from '../handler/controller.js';
import type { PlannedArgument } from '../pipeline/argument-list.js';
import type { ArgumentResolverComposite, RegisteredResolver } from '../pipeline/composite.js';
import type { Endpoint } from '../pipeline/endpoint.js';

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

export function explain(routes: readonly ExplainedRoute[], { resolvers }: ArgumentResolverComposite): string {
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
  ].join('\n\n');
}
