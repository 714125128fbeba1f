import Router from '@koa/router';
import Koa from 'koa';
import {
  GetMapping,
  Int,
  KoaHandlerAdapter,
  MatrixVariable,
  PathVariable,
  RestController,
} from 'koa-argument-resolvers';
import { type Client, containerOf, listen, type Send, type Setup } from '../support/http.js';

export const WAYS: Record<string, (adapter: KoaHandlerAdapter) => any> = {
  routes: (adapter) => adapter.routes(),
  mount: (adapter) => adapter.mount(new Router()).routes(),
};

export const adapterOf = (controllers, setup?: Setup) => containerOf(controllers, setup).get(KoaHandlerAdapter);

/** Declares tests for both ways of mounting. `start` serves controllers in front of a catch-all that answers `next`. */
export function eachWay(
  title: string,
  declare: (start: (controllers, setup?: Setup) => ReturnType<typeof listen>) => void,
) {
  for (const [way, middlewareOf] of Object.entries(WAYS)) {
    describe(`${title} through ${way}`, () => {
      declare((controllers, setup) => {
        const app = new Koa().use(middlewareOf(adapterOf(controllers, setup)));
        return listen(app.use((ctx) => void (ctx.body = 'next')));
      });
    });
  }
}

export const tagging = (tag: string) => (ctx, next) => (ctx.append('x-trail', tag), next());

export function deny(ctx) {
  ctx.status = 403;
}

/** "The rest of the path" as the installed router writes it: 13.1 has an older path-to-regexp than those around it. */
export function rest() {
  try {
    new Router().all('/*rest', deny);
    return '*rest';
  } catch {
    return ':rest(.+)';
  }
}

/** Version 14 reads the path of `router.use` as a regular expression, so a guard with a variable never runs there. */
export const itWithUseVariables = new Router().use('/:id', deny).stack[0].match('/1') ? it : it.skip;

/** The answer after a 308, if there is one. */
export async function follow(client: Client, path: string, options?: Send) {
  const answer = await client.send(path, options);
  return answer.status === 308 ? client.send(answer.headers.location!, options) : answer;
}

@RestController('/users')
export class Users {
  @GetMapping('/{id}')
  show(@PathVariable('id', { type: Int }) id: number, @MatrixVariable({ required: false, pathVar: 'id' }) v?: string) {
    return { id, v };
  }
}
