import type { Context } from 'koa';
import { BODY } from '../../errors/faults.js';
import { exceeded, type Limits } from '../limits.js';
import type { ForeignFiles } from '../multipart/adopt-multipart.js';
import type { Pairs } from '../pairs.js';
import { isDisconnected } from '../transport.js';

/** What koa-body, @koa/bodyparser or @koa/multer leaves on `ctx.request`. */
export interface ParsedElsewhere extends ForeignFiles {
  readonly body?: unknown;
  readonly rawBody?: string | Buffer;
}

/** Goes by the stream, since parsers also set `body` for requests that they have not read. */
export function parsedElsewhere(ctx: Context): ParsedElsewhere | undefined {
  const { req } = ctx;
  if (!req.readableDidRead && !req.readableEnded) return undefined;
  const onKoa = ctx.request as ParsedElsewhere;
  if (onKoa.body !== undefined || onKoa.rawBody !== undefined) return onKoa;
  const onNode = req as ParsedElsewhere;
  // It is Node that drains the body of a cancelled HTTP/2 request.
  return onNode.body === undefined && onNode.rawBody === undefined && isDisconnected(req) ? undefined : onNode;
}

/** Holds parsed data to the depth limit, and tells whether it has an integer that its parser may have rounded. */
export function hasInexactInteger(data: unknown, limits: Limits, depth = 1): boolean {
  if (typeof data === 'number') return Math.abs(data) > Number.MAX_SAFE_INTEGER;
  if (typeof data !== 'object' || data === null) return false;
  if (depth > limits.depth) throw exceeded(limits, 'depth', BODY);
  return Object.values(data).some((value) => hasInexactInteger(value, limits, depth + 1));
}

/** Turns a form that another parser has nested back into names and values. */
export function flattenForm(body: unknown, limits: Limits): Pairs {
  const form: string[] = [];
  const visit = (name: string, value: unknown, depth: number): void => {
    if (depth > limits.depth) throw exceeded(limits, 'depth', { source: 'parameter', name });
    if (typeof value !== 'object' || value === null)
      return void form.push(name, String((value as string | null) ?? ''));
    const entries = Object.entries(value);
    // qs makes an object of a long list, so a list is known by its keys.
    const repeated = entries.every(([key, item], index) => key === String(index) && typeof item !== 'object');
    for (const [key, item] of entries) {
      visit(repeated ? name : /^[^\d.[\]][^.[\]]*$/.test(key) ? `${name}.${key}` : `${name}[${key}]`, item, depth + 1);
    }
  };
  if (typeof body === 'object' && body !== null)
    for (const [name, value] of Object.entries(body)) visit(name, value, 1);
  return form;
}
