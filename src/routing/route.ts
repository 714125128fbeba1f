import type { Context } from 'koa';
import type { Mapping } from '../handler/mapping.js';
import { parseMediaType } from '../http/media-type.js';
import { hasBody } from '../http/transport.js';
import type { Endpoint } from '../pipeline/endpoint.js';
import { acceptOf, Offer, withCharset } from '../responses/negotiation.js';
import { byDemands, type Condition, holds, varyBy } from './conditions.js';
import type { Consumes } from './consumes.js';
import type { PathTemplate } from './path-template.js';

export interface Mapped {
  readonly endpoint: Endpoint;
  readonly mapping: Mapping;
}

/** A handler at one of its paths. */
export interface Candidate extends Mapped {
  readonly template: PathTemplate;
  readonly conditions: readonly Condition[];
  readonly consumes: Consumes;
}

function vagueness({ mapping: { methods, produces }, consumes }: Candidate): number {
  const method = methods.length === 0 ? 2 : methods.includes('HEAD') ? 0 : 1;
  return method * 100 + consumes.vagueness * 10 + Number(produces.length === 0);
}

export function takesMethod({ mapping: { methods } }: Mapped, method: string): boolean {
  return methods.length === 0 || methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));
}

export function takesBody({ mapping, consumes, endpoint }: Candidate, { req }: Context): boolean {
  if (mapping.consumes.length === 0) return true;
  const { type } = parseMediaType(req.headers['content-type']);
  if (type !== '' || hasBody(req) || consumes.included.length === 0) return consumes.takes(type);
  return !endpoint.plan().list.planned.some(({ chosen, parameter }) => {
    const description = chosen.resolver.describeParameter?.(parameter);
    return description?.in === 'body' && description.required;
  });
}

export function meetsConditions({ conditions }: Candidate, ctx: Context): boolean {
  for (const condition of conditions) if (!holds(condition, ctx)) return false;
  return true;
}

function takesRequest(candidate: Candidate, ctx: Context): boolean {
  return takesMethod(candidate, ctx.req.method!) && takesBody(candidate, ctx) && meetsConditions(candidate, ctx);
}

/** The handlers of the paths that match the same requests, whatever those call their variables. */
export class Route {
  readonly templates: PathTemplate[] = [];
  /** A mapping that says more is asked first. */
  readonly candidates: Candidate[] = [];
  #offer = new Offer([]);
  #hasConditions = false;

  add(candidate: Candidate): void {
    const { template, conditions } = candidate;
    if (!this.templates.some(({ source }) => source === template.source)) this.templates.push(template);
    this.candidates.push(candidate);
    this.candidates.sort((a, b) => byDemands(a.conditions, b.conditions) || vagueness(a) - vagueness(b));
    this.#offer = new Offer(this.candidates.flatMap(({ mapping }) => mapping.produces.map(withCharset)));
    this.#hasConditions ||= conditions.length > 0;
  }

  /** Adds the headers that the choice depends on to `Vary`. */
  select(ctx: Context): Candidate | undefined {
    if (this.#hasConditions) this.#varyByConditions(ctx);
    for (const candidate of this.candidates) {
      if (!takesRequest(candidate, ctx)) continue;
      return candidate.mapping.produces.length === 0 ? candidate : this.#selectByAccept(ctx);
    }
    return undefined;
  }

  takes(method: string): boolean {
    return this.candidates.some((candidate) => takesMethod(candidate, method));
  }

  #varyByConditions(ctx: Context): void {
    for (const candidate of this.candidates) if (takesMethod(candidate, ctx.method)) varyBy(candidate.conditions, ctx);
  }

  /** Accept chooses among handlers with equal conditions; those with fewer come into it only if it suits none. */
  #selectByAccept(ctx: Context): Candidate | undefined {
    const able = this.candidates.filter((candidate) => takesRequest(candidate, ctx));
    if (able.length > 1) ctx.vary('Accept');
    const ranked = this.#offer.rank(acceptOf(ctx));
    if (!this.#hasConditions) return mostAcceptable(able, ranked);
    for (const { conditions } of able) {
      const equals = able.filter((other) => byDemands(other.conditions, conditions) === 0);
      const found = mostAcceptable(equals, ranked);
      if (found) return found;
    }
    return undefined;
  }
}

function mostAcceptable(candidates: readonly Candidate[], ranked: readonly string[]): Candidate | undefined {
  for (const type of ranked) {
    const found = candidates.find(({ mapping }) => mapping.produces.some((produced) => withCharset(produced) === type));
    if (found) return found;
  }
  return candidates.find(({ mapping }) => mapping.produces.length === 0);
}
