import { unknownType } from '../binding/shapes/shapes.js';
import { typeName } from '../binding/types.js';
import { misdeclared } from '../errors/declaration-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import type { WebRequest } from '../request/web-request.js';

export interface RegisteredResolver {
  readonly resolver: ArgumentResolver;
  readonly priority: number;
  /** The class that it was registered by, which a rebind does not change. */
  readonly type: unknown;
  readonly name: string;
  readonly builtIn: boolean;
}

/** All the resolvers, as one. The first that supports a parameter keeps it. */
export class ArgumentResolverComposite implements ArgumentResolver {
  /** Lowest priority number first. */
  readonly resolvers: readonly RegisteredResolver[];
  readonly #chosen = new WeakMap<MethodParameter, RegisteredResolver>();

  constructor(resolvers: readonly RegisteredResolver[]) {
    for (const { resolver, name } of resolvers) {
      if (typeof resolver?.supportsParameter === 'function' && typeof resolver.resolveArgument === 'function') continue;
      throw misdeclared(`What is bound as ${name} is no resolver`, 'Give it supportsParameter and resolveArgument');
    }
    this.resolvers = resolvers;
  }

  /** Throws a `DeclarationError` where no resolver supports the parameter. */
  resolverFor(parameter: MethodParameter): RegisteredResolver {
    const chosen = this.#find(parameter);
    if (chosen) return chosen;
    const source = parameter.decorators.find((use) => use.source);
    if (source) {
      throw misdeclared(`No resolver takes @${source.name}`, 'Bind one with bindResolver(container, YourResolver)');
    }
    if (parameter.type === undefined) throw unknownType();
    throw misdeclared(
      `No resolver takes a ${typeName(parameter.type)} with no decorator`,
      'Say where it comes from, put @Field() on its properties, or bind a Converter or a resolver for it. A service is injected in the constructor',
    );
  }

  supportsParameter(parameter: MethodParameter): boolean {
    return this.#find(parameter) !== undefined;
  }

  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown {
    return this.resolverFor(parameter).resolver.resolveArgument(parameter, request);
  }

  #find(parameter: MethodParameter): RegisteredResolver | undefined {
    const chosen =
      this.#chosen.get(parameter) ??
      this.resolvers.find(({ resolver }) => resolver.supportsParameter(parameter)) ??
      this.resolvers.find(({ resolver }) => resolver.supportsLeftOver?.(parameter));
    if (chosen) this.#chosen.set(parameter, chosen);
    return chosen;
  }
}
