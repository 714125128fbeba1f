import { METHODS } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import { FaultCollector, misdeclared } from '../errors/declaration-error.js';
import { type ControllerDeclaration, declarationOf, type MethodDeclaration, nameOf } from '../handler/controller.js';
import type { Mapping } from '../handler/mapping.js';
import type { Class } from '../handler/metadata.js';
import type { Services } from '../handler/services.js';
import { CONTROLLERS, type LiveContainer, SETTINGS, type Settings } from '../handler/settings.js';
import { Endpoint } from '../pipeline/endpoint.js';
import { ValueResolver } from '../values/value-resolver.js';
import { areSame, conditionsOf } from './conditions.js';
import { Consumes } from './consumes.js';
import { bySpecificity, PathTemplate } from './path-template.js';
import { type Candidate, type Mapped, Route } from './route.js';

function overlap(a: readonly string[], b: readonly string[]): boolean {
  return (a.length === 0 && b.length === 0) || a.some((item) => b.includes(item));
}

function areTwins(a: Candidate, b: Candidate): boolean {
  const claims = ({ included, excluded }: Consumes): readonly string[] =>
    included.length > 0 ? included : excluded.map((type) => `!${type}`);
  return (
    overlap(a.mapping.methods, b.mapping.methods) &&
    overlap(claims(a.consumes), claims(b.consumes)) &&
    overlap(a.mapping.produces, b.mapping.produces) &&
    areSame(a.conditions, b.conditions)
  );
}

/** The same for templates that match the same requests under these settings. Patterns always mind letter case. */
function shapeOf({ shape, segments }: PathTemplate, { ignoreCase, ignoreTrailingSlash }: Settings): string {
  const patterns = segments.flatMap((segment) => (segment.kind === 'pattern' ? segment.regexp.source : []));
  const exact = ignoreTrailingSlash ? shape.replace(/\/$/, '') : shape;
  return ignoreCase ? [exact.toLowerCase(), ...patterns].join(' ') : exact;
}

/** A property that is a list gives a path for each item. One may be empty, or bring its own slashes. */
function resolvePath(path: string, services: Services): string[] {
  return [services.get(ValueResolver).resolve(path)].flat().map((it) => String(it).replace(/\/{2,}/g, '/'));
}

/** The routes of a list of controllers. What cannot be routed is left out, and recorded in `faults`. */
export class RouteTable {
  readonly controllers: readonly Class[];
  /** Most specific first. */
  readonly routes: readonly Route[];
  /** In the order declared. */
  readonly entries: (Mapped & { readonly templates: readonly PathTemplate[] })[] = [];
  readonly faults = new FaultCollector();
  readonly #container: LiveContainer;
  readonly #prefixVariables: readonly string[];
  readonly #byShape = new Map<string, Route>();
  /** What each path with placeholders came to; undefined where that failed. */
  readonly #resolved = new Map<string, string[] | undefined>();

  constructor(controllers: readonly Class[], prefix: string, container: LiveContainer) {
    this.controllers = controllers;
    this.#container = container;
    this.#prefixVariables = [...prefix.matchAll(/[:*]([\w$]+)/g)].map((match) => match[1]!);
    for (const type of controllers) {
      const controller = declarationOf(type);
      if (!controller.methods.some(({ mappings }) => mappings.length > 0)) {
        this.faults.add({
          where: type.name,
          problem: 'It has no routes',
          cure:
            controller.exceptionHandlers.length + controller.modelMethods.length > 0
              ? 'Put @ControllerAdvice() on the class, or a mapping such as @GetMapping on a method'
              : 'Put a mapping such as @GetMapping on a method',
        });
      }
      for (const method of controller.methods) {
        for (const mapping of method.mappings) {
          this.faults.attempt(nameOf(method), () => this.#add(controller, method, mapping));
        }
      }
    }
    this.routes = [...this.#byShape.values()].sort((a, b) => bySpecificity(a.templates[0]!, b.templates[0]!));
  }

  /** Whether the container would now give other routes. */
  isOutdated(): boolean {
    const { services } = this.#container;
    const controllers = services.get(CONTROLLERS);
    if (controllers.length !== this.controllers.length) return true;
    return (
      controllers.some((controller, index) => controller !== this.controllers[index]) ||
      [...this.#resolved].some(([path, before]) => {
        const now = new FaultCollector().attempt(path, () => resolvePath(path, services));
        return !isDeepStrictEqual(before, now);
      })
    );
  }

  /** Plans every handler, and throws all the faults at once. */
  check(): void {
    for (const { endpoint } of this.entries) this.faults.attempt(undefined, () => endpoint.plan());
    this.faults.throwIfAny();
  }

  #add(controller: ControllerDeclaration, method: MethodDeclaration, mapping: Mapping): void {
    const unknown = mapping.methods.find((name) => !METHODS.includes(name));
    if (unknown) throw misdeclared(`${unknown} is no HTTP method that Node knows`, 'Correct it');
    const [conditions, consumes] = [conditionsOf(mapping), new Consumes(mapping)];
    const ends = this.#resolve(mapping.paths);
    const joined = this.#resolve(controller.paths).flatMap((base) => ends.map((end) => PathTemplate.join(base, end)));
    const templates = [...new Map(joined.map((template) => [template.source, template])).values()];
    const paths = templates.map(({ text, variables }) => ({
      text,
      variables: [...this.#prefixVariables, ...variables],
    }));
    const mapped = { endpoint: new Endpoint({ controller, method, mapping, paths }, this.#container), mapping };
    this.entries.push({ ...mapped, templates });
    for (const template of templates) this.#addCandidate({ ...mapped, template, conditions, consumes });
  }

  #resolve(paths: readonly string[]): string[] {
    return paths.flatMap((path) => {
      if (!path.includes('${')) return path;
      this.#resolved.set(path, undefined);
      const resolved = resolvePath(path, this.#container.services);
      this.#resolved.set(path, resolved);
      return resolved;
    });
  }

  #addCandidate(candidate: Candidate): void {
    const { template, mapping } = candidate;
    const shape = shapeOf(template, this.#container.services.get(SETTINGS));
    const route = this.#byShape.get(shape) ?? new Route();
    const twin = route.candidates.find((other) => areTwins(other, candidate));
    if (twin) {
      throw misdeclared(
        `${mapping.methods.join(', ') || 'Every method on'} ${template.text} is already mapped to ${nameOf(twin.endpoint.subject.method)}`,
        `Change the path, method, ${candidate.conditions.length > 0 ? 'conditions, ' : ''}consumes or produces of one of them`,
      );
    }
    route.add(candidate);
    this.#byShape.set(shape, route);
  }
}
