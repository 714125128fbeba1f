import type { Middleware } from 'koa';
import { messageOf, misdeclared } from '../errors/declaration-error.js';
import { CONTROLLERS, type LiveContainer, SETTINGS } from '../handler/settings.js';
import { dispatch, passGate } from './dispatch.js';
import { gateBeside, layerBeside, type OwnLayer, registerSpare } from './layers.js';
import { Placement } from './placement.js';
import { RouteTable } from './route-table.js';
import type { Layer, LayerClass, RouterInternals } from './router-internals.js';

/** The container's controllers on one router and its parents, kept in step as controllers come and go. */
export class Mount {
  readonly router: RouterInternals;
  readonly spare: OwnLayer;
  table: RouteTable;
  /** Those on the router itself, by the source of their templates. */
  layers = new Map<string, OwnLayer>();
  readonly #container: LiveContainer;
  readonly #placements = new Map<string, Placement>();

  constructor(router: RouterInternals, container: LiveContainer) {
    if (router.exclusive) {
      throw misdeclared(
        'An exclusive router would skip the middleware in front of the routes',
        'Mount on a router without that option',
      );
    }
    this.router = router;
    this.#container = container;
    this.table = this.#build();
    this.table.check();
    const hasGuards = router.stack.length > 0;
    const serve: Middleware = (ctx, next) => dispatch(ctx, next, container);
    this.spare = registerSpare(router, serve, (prefix, layer) => this.#placementAt(prefix, layer));
    if (hasGuards) router.stack.unshift(gateBeside(this.spare, (ctx, next) => passGate(ctx, next, container)));
    this.#register();
    container.onChange(() => this.#refresh());
  }

  #build(): RouteTable {
    return new RouteTable(this.#container.services.get(CONTROLLERS), this.router.opts.prefix ?? '', this.#container);
  }

  #placementAt(prefix: string, layer: Layer): Placement {
    let placement = this.#placements.get(prefix);
    if (!placement) {
      placement = new Placement(prefix, layer.constructor as LayerClass);
      placement.update(this.table.routes, this.#container.services.get(SETTINGS));
      this.#placements.set(prefix, placement);
    }
    return placement;
  }

  /** A path that stays keeps its layer, with whatever others have done to that. */
  #register(): void {
    const { router, spare, layers: before } = this;
    const paths = [...spare.placement.paths];
    this.layers = new Map(paths.map(([source, placed]) => [source, before.get(source) ?? layerBeside(spare, placed)]));
    spare.covered = new Set(this.layers.keys());
    const old = new Set<Layer>(before.values());
    router.stack = router.stack.flatMap((layer) => {
      if (layer === spare) return [...this.layers.values(), spare];
      return old.has(layer) ? [] : layer;
    });
  }

  #refresh(): void {
    try {
      if (!this.table.isOutdated()) return;
      this.table = this.#build();
      const settings = this.#container.services.get(SETTINGS);
      for (const placement of this.#placements.values()) placement.update(this.table.routes, settings);
      this.#register();
      this.table.check();
    } catch (error) {
      // Nobody is waiting for this, and the routes that are sound go on working.
      process.emitWarning(messageOf(error), 'DeclarationWarning');
    }
  }
}
