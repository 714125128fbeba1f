import { unknownType } from '../binding/shapes/shapes.js';
import { separatorOf, type TypeRef } from '../binding/types.js';
import { misdeclared } from '../errors/declaration-error.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { decorateParameter, type GuardedDecorator } from '../handler/parameter-decorator.js';
import { ValueResolver } from '../values/value-resolver.js';
import type { TrapsOf } from '../strict/traps.js';
import type { Argument, NamedValueOptions } from './named-value/named-value-decorator.js';
import { storedValueShape } from './named-value/named-value-resolver.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';
import { ValueConversion } from './named-value/value-conversion.js';

export type ValueOptions<Type = TypeRef, Required = boolean> = Pick<
  NamedValueOptions<Type, Required>,
  'type' | 'required' | 'pattern' | 'split'
>;

/**
 * A property or an expression, converted to the parameter's type.
 *
 * @example list(@Value('${orders.page-size:20}', { type: Int }) size: number)
 */
export function Value<const Type extends TypeRef = never, Required extends boolean = true>(
  text: string,
  options: ValueOptions<Type, Required> = {},
): GuardedDecorator<Argument<Type, Required>, TrapsOf<Type, Required>> {
  const { type } = options;
  return decorateParameter({
    decorator: Value,
    name: 'Value',
    source: true,
    args: [text, options],
    type,
  }) as never;
}

export class ValueArgumentResolver extends PlanningResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(Value);
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const [text, options] = parameter.decoratorArguments(Value) as [string, ValueOptions];
    const compiled = parameter.services.get(ValueResolver).compile(text);
    if (parameter.type === undefined) throw unknownType();
    const shape = storedValueShape(parameter, options);
    const conversion = new ValueConversion(parameter, shape, {
      source: 'value',
      separator: separatorOf(options.split),
    });
    const get = conversion.declared(text, compiled);
    const resolve = (): unknown => {
      const value = get() ?? undefined;
      if (value !== undefined || options.required === false || parameter.hasDefault) return value;
      throw misdeclared(
        `'${text}' has no value`,
        'Give it one, or make the parameter optional with { required: false }',
      );
    };
    if (compiled.constant) resolve();
    return { resolve };
  }
}
