import type { Bind, ResolutionContext, ServiceIdentifier } from 'inversify';
import { ExpressionEvaluator } from '../values/expression-evaluator.js';
import type { NamedServices } from '../values/expression/compiler.js';
import { TemplateEvaluator } from '../values/expression/template.js';
import { type Environment, EnvironmentSource, Properties, type PropertyLayer } from '../values/properties.js';
import { ValueResolver } from '../values/value-resolver.js';
import { bindDerived } from './bind-derived.js';
import { fetchKept } from './fetch-service.js';
import { bindingsOf } from './inversify-internals.js';

/** An expression finds a service by the string that it is bound to, or by `Symbol.for` of that. */
function namedServices(context: ResolutionContext): NamedServices {
  const identifiers = new Map<string, ServiceIdentifier>();
  return {
    has(name) {
      if (identifiers.has(name)) return true;
      const bindings = bindingsOf(context);
      const identifier = [name, Symbol.for(name)].find((candidate) => bindings.get(candidate));
      if (identifier !== undefined) identifiers.set(name, identifier);
      return identifier !== undefined;
    },
    get: (name) => fetchKept(context, identifiers.get(name) ?? name),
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
