import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { z } from 'zod';

export const scenario = process.argv[2] as 'header' | 'params' | 'body' | 'routes';

/** The resources that each have an orders route. The load goes to the last. */
export const resources =
  scenario === 'routes' ? [...Array.from({ length: 499 }, (_, index) => `things${index}`), 'users'] : ['users'];

export const orderSchema = z.object({
  reference: z.string().min(1),
  currency: z.enum(['EUR', 'GBP', 'USD']),
  express: z.boolean(),
  address: z.object({ street: z.string(), city: z.string(), zip: z.string() }),
  lines: z.array(
    z.object({ sku: z.string().min(1), title: z.string(), qty: z.number().int().min(1), price: z.number() }),
  ),
});

export type Order = z.infer<typeof orderSchema>;

export function summary({ reference, lines }: Order) {
  return { reference, lines: lines.length };
}

/** Tells the parent the port, and from then on this process's CPU time and memory when asked. */
export function report(server: Server) {
  const ready = () => process.send!({ port: (server.address() as AddressInfo).port });
  if (server.listening) ready();
  else server.once('listening', ready);
  process.on('message', () => {
    const { user, system } = process.cpuUsage();
    process.send!({ cpuMicros: user + system, rss: process.memoryUsage.rss() });
  });
  process.on('disconnect', () => process.exit());
}
