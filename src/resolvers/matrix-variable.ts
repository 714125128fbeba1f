import { type Separator, separatorOf } from '../binding/types.js';
import { faults } from '../errors/faults.js';
import { requestError } from '../errors/request-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { MultiValueMap } from '../http/multi-value-map.js';
import { parseMatrixSegment, pathSegments } from '../http/url/path-variables.js';
import type { WebRequest } from '../request/web-request.js';
import { asDeclaredMap } from './named-value/declared-map.js';
import {
  createNamedValueDecorator,
  declarationOf,
  type NamedValueDeclaration,
  type NamedValue,
  type NamedValueDecorator,
} from './named-value/named-value-decorator.js';
import { NamedValueResolver, takesAll } from './named-value/named-value-resolver.js';
import { checkPathVariable } from './path-variable.js';

export interface MatrixVariableOptions {
  /** Looks only in the segment of this path variable. */
  readonly pathVar?: string;
}

/**
 * A `;name=value` pair in a path segment. With no name on a `Map` or a `MultiValueMap`, all of them.
 *
 * @example find(@MatrixVariable('color', { type: [String], pathVar: 'car' }) colors: string[])
 */
export const MatrixVariable: NamedValueDecorator<MatrixVariableOptions> = createNamedValueDecorator('MatrixVariable');

function segmentsOf(request: WebRequest, pathVar: string | undefined, splitValues: boolean): MultiValueMap[] {
  return pathSegments(request.ctx, pathVar)
    .filter((segment) => segment.includes(';'))
    .map((segment) => parseMatrixSegment(segment, request.limits, splitValues));
}

export class MatrixVariableResolver extends NamedValueResolver<MatrixVariableOptions> {
  protected readonly decorator = MatrixVariable;
  protected readonly source: string = 'matrix';
  protected override readonly location = 'matrix';

  protected lookUp(
    name: string,
    request: WebRequest,
    { options, takesList }: NamedValue<MatrixVariableOptions>,
  ): unknown {
    const segments = segmentsOf(request, options.pathVar, takesList && separatorOf(options.split) === ',');
    const holders = segments.filter((segment) => segment.has(name));
    if (holders.length > 1) throw requestError(faults.ambiguous({ source: this.source, name }));
    return holders[0]?.get(name);
  }

  protected override checkDeclaration(
    _name: unknown,
    { parameter, options, required }: NamedValue<MatrixVariableOptions>,
  ): void {
    if (options.pathVar !== undefined) checkPathVariable(parameter, options.pathVar, required);
  }

  /** @internal The segment was split on commas before it was decoded, so one that is left is data. */
  protected override separatorOf(options: NamedValueDeclaration<MatrixVariableOptions>): Separator | false {
    const separator = super.separatorOf(options);
    return separator === ',' ? false : separator;
  }
}

export class MatrixVariableMapResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return takesAll(parameter, MatrixVariable);
  }

  prepareParameter(parameter: MethodParameter): void {
    const pathVar = declarationOf(parameter, MatrixVariable)?.pathVar;
    if (pathVar !== undefined) checkPathVariable(parameter, pathVar, false);
  }

  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown {
    const { pathVar, split } = declarationOf(parameter, MatrixVariable) ?? {};
    const all = new MultiValueMap();
    for (const segment of segmentsOf(request, pathVar, separatorOf(split) === ',' && parameter.type !== Map)) {
      all.addAll(segment);
    }
    return asDeclaredMap(all, parameter);
  }
}
