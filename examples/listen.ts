import type { AddressInfo } from 'node:net';
import type { Server } from 'node:http';

/** Serves an example on loopback at PORT, and prints what to try. */
export function listen(
  app: { listen(port: number, host: string, ready: () => void): Server },
  hints: (url: string) => string[],
) {
  const server = app.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    console.log([`Listening on ${url}. Try:`, ...hints(url)].join('\n  '));
  });
}
