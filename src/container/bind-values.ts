import type { Bind, ResolutionContext, ServiceIdentifier } from 'inversify';
import { ExpressionEvaluator } from '../values/expression-evaluator.js';
import type { NamedServices } from '../values/expression/compiler.js';
import { TemplateEvaluator } from '../values/expression/template.js';
import { type Environment, EnvironmentSource, Properties, type PropertyLayer } from '../values/properties.js';
import { ValueResolver } from '../values/value-resolver.js';
import { fetchKept, fetchService, makeKept } from './fetch-service.js';
import { bindingsOf, type PlanNode, planOf } from './inversify-internals.js';
import { bindDerived } from './bind-derived.js';

/** An expression finds a service by the string that it is bound to, or by `Symbol.for` of that. */
function namedServices(context: ResolutionContext): NamedServices {
  const nodes = new Map<string, PlanNode>();
  const identifierOf = (name: string): ServiceIdentifier | undefined =>
    [name, Symbol.for(name)].find((candidate) => bindingsOf(context).get(candidate));
  const make = (name: string): unknown => {
    if (!nodes.has(name)) nodes.set(name, planOf(context, identifierOf(name) ?? name)[0]!);
    return makeKept(context, nodes.get(name)!);
  };
  return {
    has: (name) => nodes.has(name) || identifierOf(name) !== undefined,
    get: (name) => fetchService(name, () => make(name)),
  };
}

export function bindValues(
  bind: Bind,
  properties: PropertyLayer | readonly PropertyLayer[],
  environment: Environment | false,
): void {
  const layers = [properties, environment ? new EnvironmentSource(environment) : []].flat();
  bind(Properties).toConstantValue(new Properties(...layers));
  bindDerived(bind, ExpressionEvaluator, (context) => new TemplateEvaluator(namedServices(context)));
  bindDerived(
    bind,
    ValueResolver,
    (context) => new ValueResolver(fetchKept(context, Properties), fetchKept(context, ExpressionEvaluator)),
  );
}
