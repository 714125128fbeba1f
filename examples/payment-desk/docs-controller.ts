import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import {
  GetMapping,
  KoaHandlerAdapter,
  ModelAndView,
  PathVariable,
  ResponseEntity,
  RestController,
} from 'koa-argument-resolvers';
import { openApiDocument } from 'koa-argument-resolvers/openapi';

const ASSETS = ['swagger-ui.css', 'swagger-ui-bundle.js'] as const;
const { resolve } = createRequire(import.meta.url);

@RestController()
export class DocsController {
  constructor(private readonly adapter: KoaHandlerAdapter) {}

  @GetMapping('/openapi.json')
  document() {
    return openApiDocument(this.adapter, {
      info: { title: 'Payment desk', version: '1.0.0' },
      include: (path) => path.startsWith('/api/') || path === '/test',
    });
  }

  @GetMapping('/docs')
  page() {
    return new ModelAndView('docs');
  }

  // The type admits these two names only, so no other file can be asked for.
  @GetMapping('/docs/{asset}')
  asset(@PathVariable('asset', { type: ASSETS }) asset: (typeof ASSETS)[number]) {
    const type = asset.endsWith('.css') ? 'text/css' : 'text/javascript';
    return ResponseEntity.ok(createReadStream(resolve(`swagger-ui-dist/${asset}`))).header(
      'Content-Type',
      `${type}; charset=utf-8`,
    );
  }
}
