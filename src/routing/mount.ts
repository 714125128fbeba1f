import type Router from '@koa/router';
import { messageOf, misdeclared } from '../errors/declaration-error.js';
import { CONTROLLERS, type LiveContainer, SETTINGS } from '../handler/settings.js';
import { dispatcherOf } from './dispatch.js';
import { IndexedRouter } from './indexed-router.js';
import { type Layer, registerLayer } from './layers.js';
import { RouteTable } from './route-table.js';

/** The container's controllers on one router, kept in step as controllers come and go. */
export class Mount {
  readonly router: Router;
  table: RouteTable;
  readonly #container: LiveContainer;
  #layers = new Set<Layer>();

  constructor(router: Router, container: LiveContainer) {
    if (router.exclusive) {
      throw misdeclared(
        'An exclusive router would not run the most specific route',
        'Mount on a router without that option',
      );
    }
    this.router = router;
    this.#container = container;
    this.table = this.#build();
    this.table.check();
    this.#register();
    container.onChange(() => this.#refresh());
  }

  #build(): RouteTable {
    return new RouteTable(this.#container.services.get(CONTROLLERS), this.router.opts.prefix ?? '', this.#container);
  }

  /** New layers take the old ones' place, so that the application's own keep their order around them. */
  #register(): void {
    const { router } = this;
    const settings = this.#container.services.get(SETTINGS);
    const others = router.stack.filter((layer) => !this.#layers.has(layer));
    const first = router.stack.findIndex((layer) => this.#layers.has(layer));
    const layers = this.table.routes.map((route) =>
      registerLayer(router, route, dispatcherOf(route, this.#container), settings),
    );
    router.stack = others.toSpliced(first < 0 ? others.length : first, 0, ...layers);
    this.#layers = new Set(layers);
    if (router instanceof IndexedRouter) router.reindex(settings.ignoreCase);
  }

  #refresh(): void {
    try {
      const [before, now] = [this.table.controllers, this.#container.services.get(CONTROLLERS)];
      if (before.length === now.length && before.every((controller, index) => controller === now[index])) return;
      this.table = this.#build();
      this.#register();
      this.table.check();
    } catch (error) {
      // Nobody is waiting for this, and the routes that are sound go on working.
      process.emitWarning(messageOf(error), 'DeclarationWarning');
    }
  }
}
