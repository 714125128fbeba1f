import { EventEmitter } from 'node:events';
import { finished, type Readable } from 'node:stream';
import type { Context, Middleware } from 'koa';
import { refusals } from '../../errors/faults.js';
import { MULTIPART_TYPE } from '../media-type.js';

/** Either method refuses the body by throwing. */
export interface MultipartParser {
  write(chunk: Buffer): void;
  end(): void;
}

/** As much of a formidable form as a plugin deals with. */
interface Form extends EventEmitter {
  readonly req: Readable & { readonly parser: MultipartParser };
  _parser: EventEmitter & MultipartParser;
}

const HEADERS = { 'content-type': MULTIPART_TYPE, 'transfer-encoding': 'chunked' };

let entry: Promise<Middleware> | undefined;

/**
 * Has koa-body read the body. It gets the inflated and limited stream in the request's place, which keeps the real
 * socket open for a refusal.
 */
export async function parseWithKoaBody(body: Readable, parser: MultipartParser): Promise<void> {
  // Loaded on the first upload: most applications never need it.
  const middleware = await (entry ??= import('koa-body').then(({ koaBody }) => {
    const formidable = { enabledPlugins: [plugIn as never] };
    return koaBody({ multipart: true, json: false, text: false, urlencoded: false, formidable });
  }));
  const req = Object.assign(body, { headers: HEADERS, parser });
  const ctx = { req, request: {}, method: 'POST', is: () => MULTIPART_TYPE } as unknown as Context;
  await middleware(ctx, () => Promise.resolve());
}

/** Takes the place of formidable's parser, which goes byte by byte and departs from the RFCs. */
function plugIn(form: Form): void {
  const { req } = form;
  const events = new EventEmitter();
  const fail = (error: unknown): void => void form.emit('error', error);
  form._parser = Object.assign(events, {
    write: (chunk: Buffer) => req.parser.write(chunk),
    end() {
      try {
        req.parser.end();
        form.emit('end');
      } catch (error) {
        fail(error);
      }
    },
  });
  // formidable would wait for good on a stream that is destroyed without an error.
  finished(req, (error) => error && fail(req.errored ?? refusals.incomplete()));
}
