import { misdeclared } from '../errors/declaration-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { MultiValueMap } from '../http/multi-value-map.js';
import type { WebRequest } from '../request/web-request.js';
import { asDeclaredMap } from './named-value/declared-map.js';
import {
  createNamedValueDecorator,
  type NamedValue,
  type NamedValueDecorator,
} from './named-value/named-value-decorator.js';
import { NamedValueResolver, takesAll } from './named-value/named-value-resolver.js';
import { CONVERTED_PATH_VARIABLES } from '../request/model.js';

/**
 * A variable of the route's path. With no name on a `Map`, all of them.
 *
 * @example show(@PathVariable('id', { type: Int }) id: number)
 */
export const PathVariable: NamedValueDecorator = createNamedValueDecorator('PathVariable');

/** A required variable has to be in each of the handler's paths, and any other in one at least. */
export function checkPathVariable(parameter: MethodParameter, name: string, required: boolean): void {
  const { paths } = parameter.handler.route;
  const lacking = paths?.filter(({ variables }) => !variables.includes(name)) ?? [];
  if (lacking.length === 0) return;
  const problem = `The path ${lacking[0]!.text} has no variable {${name}}`;
  if (lacking.length === paths!.length)
    throw misdeclared(problem, "Correct the name, or add it to the path or the router's prefix");
  if (required) throw misdeclared(problem, 'Add it there, or make the parameter optional with { required: false }');
}

export class PathVariableResolver extends NamedValueResolver {
  protected readonly decorator = PathVariable;
  protected readonly source: string = 'path';
  protected override readonly location = 'path';

  protected lookUp(name: string, request: WebRequest, { parameter, required }: NamedValue): unknown {
    const { pathVariables } = request;
    if (Object.hasOwn(pathVariables, name)) return pathVariables[name];
    if (!required || parameter.handler.route.paths) return undefined;
    // The application routes this handler itself, so this could not be seen at mount.
    throw misdeclared(
      `${parameter.toString()}: the route has no variable :${name}`,
      'Add it to the path, or correct the name',
    );
  }

  protected override afterResolve(converted: unknown, name: string, request: WebRequest): void {
    (CONVERTED_PATH_VARIABLES.get(request) ?? CONVERTED_PATH_VARIABLES.set(request, [])).push([name, converted]);
  }

  protected override checkDeclaration(name: string | undefined, { parameter, required }: NamedValue): void {
    if (name !== undefined) checkPathVariable(parameter, name, required);
  }
}

export class PathVariableMapResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return takesAll(parameter, PathVariable);
  }

  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown {
    const all = new MultiValueMap();
    for (const [name, value] of Object.entries(request.pathVariables)) if (value !== undefined) all.add(name, value);
    return asDeclaredMap(all, parameter);
  }
}
