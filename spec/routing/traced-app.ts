// Prints the http.route of each request's spans. A process of its own, since instrumentation patches modules for good.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { SpanKind } from '@opentelemetry/api';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { KoaInstrumentation } from '@opentelemetry/instrumentation-koa';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
registerInstrumentations({ instrumentations: [new HttpInstrumentation(), new KoaInstrumentation()] });

// The instrumentation hooks require().
const require = createRequire(import.meta.url);
require('node:http');
const [Koa, Router] = [require('koa'), (await import('@koa/router')).default];
const { Container } = await import('inversify');
const { bindController, GetMapping, KoaHandlerAdapter, PostMapping, webModule } =
  await import('koa-argument-resolvers');

class Early {
  @GetMapping(['/users/{id}', '/files/{name}.{ext}']) show() {}
  @PostMapping('/users/search') search() {}
}

class Late {
  @GetMapping('/late/{id}') show() {}
}

const container = new Container();
container.load(webModule({ controllers: [Early] }));
const adapter = container.get(KoaHandlerAdapter);
const server = new Koa()
  .use(adapter.routes())
  .use(adapter.mount(new Router({ prefix: '/mounted' })).routes())
  .use(new Router().use('/nested', adapter.routes()).routes())
  .listen(0, '127.0.0.1');
await once(server, 'listening');

const traced: Record<string, object[]> = { '': [], '/mounted': [], '/nested': [] };

async function trace(path: string) {
  for (const [prefix, routes] of Object.entries(traced)) {
    exporter.reset();
    await fetch(`http://127.0.0.1:${server.address().port}${prefix}${path}`);
    const spanThat = (test: (span) => boolean) => exporter.getFinishedSpans().find(test);
    const isServer = ({ kind }) => kind === SpanKind.SERVER;
    while (!spanThat(isServer)) await new Promise(setImmediate);
    routes.push({
      server: spanThat(isServer)!.attributes['http.route'],
      router: spanThat(({ attributes }) => attributes['koa.type'] === 'router')?.attributes['http.route'],
    });
  }
}

for (const path of ['/users/1', '/files/a.txt', '/users/search']) await trace(path);
bindController(container, Late);
for (const path of ['/users/1', '/late/1']) await trace(path);
console.log(JSON.stringify(traced));
server.close().closeAllConnections();
