import { METHODS } from 'node:http';
import { FaultCollector, misdeclared } from '../errors/declaration-error.js';
import { type ControllerDeclaration, declarationOf, type MethodDeclaration, nameOf } from '../handler/controller.js';
import type { Mapping } from '../handler/mapping.js';
import type { Class } from '../handler/metadata.js';
import { Endpoint } from '../pipeline/endpoint.js';
import { type LiveContainer, SETTINGS } from '../handler/settings.js';
import { bySpecificity, PathTemplate } from './path-template.js';
import { type Mapped, Route } from './route.js';

function overlap(a: readonly string[], b: readonly string[]): boolean {
  return (a.length === 0 && b.length === 0) || a.some((item) => b.includes(item));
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
  readonly #bySource = new Map<string, Route>();
  readonly #byShape = new Map<string, Mapped[]>();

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
          cure: 'Put a mapping such as @GetMapping on a method',
        });
      }
      for (const method of controller.methods) {
        for (const mapping of method.mappings)
          this.faults.attempt(nameOf(method), () => this.#add(controller, method, mapping));
      }
    }
    this.routes = [...this.#bySource.values()].sort((a, b) => bySpecificity(a.template, b.template));
  }

  /** Plans every handler, and throws all the faults at once. */
  check(): void {
    for (const { endpoint } of this.entries) this.faults.attempt(undefined, () => endpoint.plan());
    this.faults.throwIfAny();
  }

  #add(controller: ControllerDeclaration, method: MethodDeclaration, mapping: Mapping): void {
    const unknown = mapping.methods.find((name) => !METHODS.includes(name));
    if (unknown) throw misdeclared(`${unknown} is no HTTP method that Node knows`, 'Correct it');
    const joined = controller.paths.flatMap((base) => mapping.paths.map((path) => PathTemplate.join(base, path)));
    const templates = [...new Map(joined.map((template) => [template.source, template])).values()];
    const paths = templates.map(({ text, variables }) => ({
      text,
      variables: [...this.#prefixVariables, ...variables],
    }));
    const mapped = { endpoint: new Endpoint({ controller, method, mapping, paths }, this.#container), mapping };
    this.entries.push({ ...mapped, templates });
    for (const template of templates) {
      this.#checkUnique(template, mapped);
      let route = this.#bySource.get(template.source);
      if (!route) this.#bySource.set(template.source, (route = new Route(template)));
      route.add(mapped);
    }
  }

  #checkUnique(template: PathTemplate, mapped: Mapped): void {
    const { ignoreCase, ignoreTrailingSlash } = this.#container.services.get(SETTINGS);
    const exact = ignoreTrailingSlash ? template.shape.replace(/\/$/, '') : template.shape;
    const shape = ignoreCase ? exact.toLowerCase() : exact;
    const others = this.#byShape.get(shape) ?? [];
    const { methods, consumes, produces } = mapped.mapping;
    const twin = others.find(
      ({ mapping }) =>
        overlap(mapping.methods, methods) && overlap(mapping.consumes, consumes) && overlap(mapping.produces, produces),
    );
    if (twin) {
      throw misdeclared(
        `${methods.join(', ') || 'Every method on'} ${template.text} is already mapped to ${nameOf(twin.endpoint.subject.method)}`,
        'Change the path, method, consumes or produces of one of them',
      );
    }
    this.#byShape.set(shape, [...others, mapped]);
  }
}
