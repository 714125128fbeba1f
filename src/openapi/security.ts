import type { OperationDescription } from '../handler/argument-resolver.js';
import type { Security, SecurityScheme } from '../handler/operation-options.js';
import { distinct } from './merge.js';
import type { Parameter, Requirement } from './objects.js';

function requirementsOf(security: Security): Requirement[] {
  return [security].flat().map((way) => (typeof way === 'string' ? { [way]: [] } : way));
}

export function isAuthorization({ in: place, name }: Parameter): boolean {
  return place === 'header' && name.toLowerCase() === 'authorization';
}

/** Clients must ignore a parameter of this name. As a key, the header is sent whole, whatever its scheme. */
export function authorizationOf({ required, description }: Parameter): OperationDescription {
  const scheme = { type: 'apiKey', in: 'header', name: 'Authorization', ...(description && { description }) } as const;
  return { security: required ? 'Authorization' : ['Authorization', {}], securitySchemes: { Authorization: scheme } };
}

/** The document's security schemes, and what each operation needs of them. */
export class SecuritySchemes {
  /** What an operation needs unless it says otherwise. */
  readonly fallback: readonly Requirement[];
  readonly #declared: Readonly<Record<string, SecurityScheme>>;
  readonly #known: Map<string, SecurityScheme>;
  readonly #used = new Set<string>();

  constructor(declared: Readonly<Record<string, SecurityScheme>> = {}, fallback: Security = []) {
    this.fallback = requirementsOf(fallback);
    this.#declared = declared;
    this.#known = new Map(Object.entries(declared));
  }

  get components(): Record<string, SecurityScheme> | undefined {
    const shown = [...this.#known].filter(([name]) => Object.hasOwn(this.#declared, name) || this.#used.has(name));
    return shown.length > 0 ? Object.fromEntries(shown) : undefined;
  }

  /** A request has to satisfy the mapping and every plugin. Undefined where none of them asks for anything. */
  requirements(own: Security | undefined, added: readonly OperationDescription[]): Requirement[] | undefined {
    for (const [name, scheme] of added.flatMap(({ securitySchemes = {} }) => Object.entries(securitySchemes))) {
      if (!this.#known.has(name)) this.#known.set(name, scheme);
    }
    const demands = added.map(({ security = [] }) => requirementsOf(security)).filter((ways) => ways.length > 0);
    if (own === undefined && demands.length === 0) return undefined;
    let ways = own === undefined ? [...this.fallback] : requirementsOf(own);
    for (const demand of demands) {
      ways = distinct((ways.length > 0 ? ways : [{}]).flatMap((way) => demand.map((more) => this.#both(way, more))));
    }
    for (const name of ways.flatMap((way) => Object.keys(way))) this.#used.add(name);
    return ways;
  }

  /** One header holds one credential, so of two schemes for the same place the first stands. */
  #both(first: Requirement, second: Requirement): Requirement {
    const both = new Map(Object.entries(first));
    const taken = new Set(Object.keys(first).map((name) => this.#placeOf(name)));
    for (const [name, scopes] of Object.entries(second)) {
      if (both.has(name) || !taken.has(this.#placeOf(name))) {
        both.set(name, distinct([...(both.get(name) ?? []), ...scopes]));
      }
    }
    return Object.fromEntries(both);
  }

  #placeOf(name: string): string {
    const scheme = this.#known.get(name);
    if (!scheme || scheme.type === 'mutualTLS') return name;
    return scheme.type === 'apiKey' ? `${scheme.in} ${scheme.name.toLowerCase()}` : 'header authorization';
  }
}
