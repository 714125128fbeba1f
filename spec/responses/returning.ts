import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Ctx, RequestMapping, type RequestMappingOptions } from 'koa-argument-resolvers';
import { serve, type Setup } from '../support/http.js';

/** A controller that answers every method on `/` with what `make` returns. */
export function answering(make: (ctx, signal: AbortSignal) => unknown, produces?: RequestMappingOptions['produces']) {
  class Returning {
    @RequestMapping('', { produces }) get(@Ctx() ctx, signal: AbortSignal) {
      return make(ctx, signal);
    }
  }
  return Returning;
}

export function returning(make: (ctx, signal: AbortSignal) => unknown, setup?: Setup) {
  return serve(answering(make), setup);
}

/** The count, once it has begun to grow and then stopped. */
export async function steady(count: () => number) {
  for (let last = 0; last === 0 || last !== count(); await sleep(30)) last = count();
  return count();
}

/** How many descriptors the process holds on what lies in a folder. Zero where the system does not tell. */
export function descriptorsIn(folder: string) {
  const all = existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd') : [];
  return all.filter((name) => {
    try {
      return readlinkSync(`/proc/self/fd/${name}`).startsWith(folder);
    } catch {
      return false;
    }
  }).length;
}
