import { EventEmitter } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Context } from 'koa';
import { BODY, refusals } from '../../errors/faults.js';
import { MULTIPART_TYPE } from '../media-type.js';

/** A part as formidable announces it. It emits `data` and `end`. */
export interface RawPart extends EventEmitter {
  /** One character a byte. */
  readonly headers: Readonly<Record<string, string | undefined>>;
}

/** Splits bytes into parts. Once a call has settled, every part event for its bytes has been emitted. */
export interface PartParser {
  write(bytes: Buffer): Promise<void>;
  end(): Promise<void>;
}

/** formidable decodes base64 in groups of four characters and counts line breaks among them, which garbles the rest. */
function allowWrappedBase64(part: RawPart): RawPart {
  if (part.headers['content-transfer-encoding']?.toLowerCase() !== 'base64') return part;
  let pending = '';
  return Object.defineProperty(part, 'transferBuffer', {
    get: () => pending,
    set: (text: string) => {
      pending = text.replace(/\s/g, '');
    },
  });
}

function malformed(error: Error, atEnd: boolean): Error {
  const reason = error.message.includes('transfer-encoding')
    ? 'a part has an unknown Content-Transfer-Encoding'
    : atEnd
      ? 'it ends before its closing boundary'
      : "a boundary or a part's headers are broken";
  return refusals.malformed(BODY, `valid ${MULTIPART_TYPE}`, reason);
}

/**
 * Drives koa-body with a stand-in request. That leaves limits, inflation and back-pressure to the caller, and keeps
 * the real socket open for a refusal.
 */
export async function createPartParser(boundary: string, onPart: (part: RawPart) => void): Promise<PartParser> {
  // Loaded on the first upload: most applications never need them.
  const [{ koaBody }, { multipart }] = await Promise.all([import('koa-body'), import('formidable')]);
  const middleware = koaBody({
    multipart: true,
    json: false,
    text: false,
    urlencoded: false,
    formidable: {
      // The other plugins claim any request whose boundary happens to contain "json" or "urlencoded".
      enabledPlugins: [multipart],
      // As UTF-8, a character that straddles two chunks would be garbled.
      encoding: 'binary',
      // formidable's own handling tells files by their type, throws on empty ones and dies on 8bit text.
      onPart: (part) => onPart(allowWrappedBase64(part as unknown as RawPart)),
    },
  });

  const headers = { 'content-type': `${MULTIPART_TYPE}; boundary="${boundary}"`, 'transfer-encoding': 'chunked' };
  const req = Object.assign(new EventEmitter(), { headers });
  const ctx = { req, request: {}, method: 'POST', is: () => MULTIPART_TYPE } as unknown as Context;
  let failure: Error | undefined;
  let complete = false;
  Promise.resolve(middleware(ctx, () => Promise.resolve())).then(
    () => (complete = true),
    (error: Error) => (failure = error),
  );

  // formidable works through promises and next ticks only, and these have all run before an immediate.
  await setImmediate();
  return {
    async write(bytes) {
      if (!complete) req.emit('data', bytes);
      await setImmediate();
      if (failure) throw malformed(failure, false);
    },
    async end() {
      req.emit('end');
      await setImmediate();
      if (!complete) throw malformed(failure ?? new Error(), true);
    },
  };
}
