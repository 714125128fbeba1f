// A load generator that can run for a few milliseconds, keeps its connections in between, and counts exactly. The usual
// tools run for whole seconds, and leave requests unfinished whose CPU time would count for nothing.
import { connect } from 'node:net';

const inbox = Buffer.allocUnsafe(64 * 1024);

function encode({ method = 'GET', path, headers, body = '' }, port) {
  const content = Buffer.from(body);
  const all = { host: `127.0.0.1:${port}`, ...headers, ...(body && { 'content-length': content.length }) };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return Buffer.concat([Buffer.from(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n`), content]);
}

/** The bytes of the response that begins in the inbox, or NaN if it is not the one expected. */
function responseSize(received, status) {
  const text = inbox.toString('latin1', 0, Math.min(received, 512));
  if (!text.startsWith(`HTTP/1.1 ${status}`)) return NaN;
  return text.indexOf('\r\n\r\n') + 4 + Number(/^content-length: (\d+)\r\n/im.exec(text)?.[1]);
}

/** Sends one request after another on one connection. */
class Client {
  #socket;
  #request;
  #unread = 0;
  #turn;

  constructor(port, request, status) {
    const callback = (received) => this.#read(received, status);
    this.#request = request;
    this.#socket = connect({ port, host: '127.0.0.1', noDelay: true, onread: { buffer: inbox, callback } });
    this.#socket.on('error', (error) => this.#turn.reject(error));
    this.#socket.on('close', () => this.#turn.reject(new Error('The server closed a connection.')));
  }

  /** Gives the number of requests answered. */
  runUntil(end) {
    return new Promise((resolve, reject) => {
      this.#turn = { end, answered: 0, resolve, reject };
      if (this.#socket.destroyed) reject(new Error('The server closed a connection.'));
      else this.#socket.write(this.#request);
    });
  }

  close() {
    this.#socket.destroy();
  }

  #read(received, status) {
    this.#unread = (this.#unread || responseSize(received, status)) - received;
    if (this.#unread > 0) return;
    if (this.#unread !== 0) {
      this.#turn.reject(new Error(`An unexpected answer under load: ${inbox.toString('utf8', 0, received)}`));
      return;
    }
    this.#turn.answered++;
    if (performance.now() < this.#turn.end) this.#socket.write(this.#request);
    else this.#turn.resolve(this.#turn.answered);
  }
}

export function createLoad(port, { request, status = 200, connections = 32 }) {
  const bytes = encode(request, port);
  let clients;
  return {
    /** Gives the number of requests answered. None is left under way. */
    async run(millis) {
      clients ??= Array.from({ length: connections }, () => new Client(port, bytes, status));
      const end = performance.now() + millis;
      const counts = await Promise.all(clients.map((client) => client.runUntil(end)));
      return counts.reduce((sum, count) => sum + count);
    },
    close: () => clients?.forEach((client) => client.close()),
  };
}
