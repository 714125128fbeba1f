import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Context, Middleware } from 'koa';
import type { KoaHandlerAdapter } from '../adapter/koa-handler-adapter.js';
import { misdeclared } from '../errors/declaration-error.js';
import { encodeIllegal } from '../http/url/percent-encoding.js';
import { openApiDocument, type OpenApiOptions } from './document.js';
import { type Asset, HTML, isAsset, isInstalled, loadAsset, MISSING_PACKAGE, PAGE_POLICY, pageOf } from './page.js';

export interface ServeOpenApiOptions extends OpenApiOptions {
  /** Default: `/openapi.json`. */
  readonly documentPath?: string;
  /** With false there is no page. Default: `/docs`. */
  readonly pagePath?: string | false;
}

type Tagged = Asset & { readonly etag: string };

/**
 * Middleware that serves the document, and a page to browse and try it. The page needs the package swagger-ui-dist.
 *
 * @example app.use(serveOpenApi(adapter, { info: { title: 'Orders', version: '1.0.0' } }))
 */
export function serveOpenApi(adapter: KoaHandlerAdapter, options: ServeOpenApiOptions): Middleware {
  const { documentPath = '/openapi.json', pagePath = '/docs', ...documentOptions } = options;
  const atDocument = checkedPath(documentPath);
  const atPage = pagePath === false ? undefined : checkedPath(pagePath);
  const assets = new Map<string, Tagged>();
  let latest: { readonly madeFrom: readonly unknown[]; readonly document: Tagged } | undefined;

  function documentUnder(mountPath: string): Tagged {
    const madeFrom = [mountPath, adapter.services, ...adapter.tables().map(({ prefix }) => prefix)];
    if (latest?.madeFrom.length !== madeFrom.length || latest.madeFrom.some((it, index) => it !== madeFrom[index])) {
      const servers = options.servers ?? [{ url: mountPath || '/' }];
      const content = JSON.stringify(openApiDocument(adapter, { ...documentOptions, servers }));
      latest = { madeFrom, document: tagged({ type: 'application/json; charset=utf-8', content }) };
    }
    return latest.document;
  }

  function sendPage(ctx: Context): void {
    if (!isInstalled()) return sendMissing(ctx);
    const content = pageOf(options.info.title, linkTo(atDocument, ctx), linkTo(atPage!, ctx));
    send(ctx, tagged({ type: HTML, content }));
    ctx.set('Content-Security-Policy', PAGE_POLICY);
  }

  async function sendAsset(name: string, ctx: Context): Promise<void> {
    if (!assets.has(name)) {
      const asset = await loadAsset(name);
      if (!asset) return sendMissing(ctx);
      assets.set(name, tagged(asset));
    }
    send(ctx, assets.get(name)!);
  }

  return (ctx, next) => {
    if (ctx.method !== 'GET' && ctx.method !== 'HEAD') return next();
    const { path } = ctx;
    if (path === atDocument) return send(ctx, documentUnder(mountPathOf(ctx)));
    if (atPage === undefined || !path.startsWith(atPage)) return next();
    const rest = path.slice(atPage.length);
    if (rest === '' || rest === '/') return sendPage(ctx);
    return rest.startsWith('/') && isAsset(rest.slice(1)) ? sendAsset(rest.slice(1), ctx) : next();
  };
}

/** As it stands in a request, with no slash at its end. */
function checkedPath(path: string): string {
  if (!path.startsWith('/')) throw misdeclared(`The path '${path}' does not begin with /`, 'Add it');
  return encodeIllegal(path).replace(/\/$/, '');
}

function originalPathOf(ctx: Context): string {
  return ctx.originalUrl.split('?', 1)[0]!.replace(/^https?:\/\/[^/]*/i, '');
}

/** What koa-mount, or several in turn, took off the front of the path. */
function mountPathOf(ctx: Context): string {
  const [original, own] = [originalPathOf(ctx), ctx.path].map((path) => path.replace(/\/$/, '')) as [string, string];
  return original.endsWith(own) ? original.slice(0, original.length - own.length) : '';
}

/** Relative, so that it holds behind a proxy that takes off a prefix of its own. */
function linkTo(path: string, ctx: Context): string {
  const folder = originalPathOf(ctx).replace(/[^/]*$/, '');
  return `./${posix.relative(folder, mountPathOf(ctx) + path || '/')}`.replace(/\/$/, '');
}

function tagged(asset: Asset): Tagged {
  return { ...asset, etag: createHash('sha256').update(asset.content).digest('base64url') };
}

function send(ctx: Context, { type, content, etag }: Tagged): void {
  ctx.status = 200;
  ctx.etag = etag;
  ctx.set({ 'Content-Type': type, 'Cache-Control': 'no-cache', 'X-Content-Type-Options': 'nosniff' });
  if (ctx.fresh) ctx.status = 304;
  else ctx.body = content;
}

function sendMissing(ctx: Context): void {
  ctx.status = 501;
  ctx.type = 'text/plain';
  ctx.body = MISSING_PACKAGE;
}
