import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { endOfTurn } from '../../promises/end-of-turn.js';
import type { Limits } from '../limits.js';
import { isDisconnected } from '../transport.js';
import { BodyFlow, checkBodyHeaders } from './body-flow.js';

// A client that sends a byte at a time would otherwise cost a Buffer object for each.
const CHUNKS_BEFORE_JOINING = 1024;

/** Gathers chunks into one buffer. */
export class ByteCollector {
  #joined: Buffer[] | undefined;
  #chunks: Buffer[] = [];

  add(chunk: Buffer): void {
    if (this.#chunks.push(chunk) < CHUNKS_BEFORE_JOINING) return;
    (this.#joined ??= []).push(Buffer.concat(this.#chunks));
    this.#chunks = [];
  }

  bytes(): Buffer {
    const all = this.#joined?.concat(this.#chunks) ?? this.#chunks;
    return all.length === 1 ? all[0]! : Buffer.concat(all);
  }
}

export function readBodyBytes(req: IncomingMessage, limits: Limits): Promise<Buffer> {
  // A small body comes with its headers, and Node has buffered it by the end of the turn: no listener or timer is needed.
  // Under load it is also a tenth cheaper to read all the sockets first and answer afterwards.
  return endOfTurn().then(() => {
    const encoding = checkBodyHeaders(req, limits, 'body');
    const isBuffered = req.readableLength === Number(req.headers['content-length']) && !req.readableEncoding;
    if (encoding !== undefined || !isBuffered || req.destroyed || isDisconnected(req)) return collectBytes(req, limits);
    const bytes = req.read() as Buffer;
    req.resume();
    return bytes;
  });
}

function collectBytes(req: IncomingMessage, limits: Limits): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const collector = new ByteCollector();
    new BodyFlow(req, limits, 'body', {
      data: (chunk) => collector.add(chunk),
      end: () => resolve(collector.bytes()),
      fail: reject,
    });
  });
}

/** The body as a stream that takes from the socket only as fast as it is read. */
export function openBodyStream(req: IncomingMessage, limits: Limits): Readable {
  checkBodyHeaders(req, limits, 'request');
  let flow: BodyFlow | undefined;
  const stream: Readable = new Readable({
    read() {
      if (flow) return flow.resume();
      flow = new BodyFlow(req, limits, 'request', {
        data: (chunk) => stream.push(chunk) || flow?.pause(),
        end: () => stream.push(null),
        fail: (error) => stream.destroy(error),
      });
    },
    destroy(error, done) {
      flow?.cancel();
      done(error);
    },
  });
  return stream;
}
