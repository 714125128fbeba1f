import type { Server } from 'node:http';
import { Session } from 'node:inspector/promises';
import type { AddressInfo } from 'node:net';
import { z } from 'zod';

const ENDPOINTS = {
  header: 'channel',
  params: 'orders',
  routes: 'orders',
  refused: 'orders',
  body: 'newOrder',
  model: 'newOrder',
  large: 'newOrder',
  filter: 'search',
  form: 'searchForm',
  list: 'users',
  enforced: 'users',
  photo: 'upload',
  csv: 'upload',
} as const;

export const scenario = process.argv[2] as keyof typeof ENDPOINTS;

/** What a server sets up for the scenario. It has nothing else, so that no scenario pays for another's plugins. */
export const endpoint = ENDPOINTS[scenario];

export type Endpoints<Value> = Record<typeof endpoint, Value>;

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

export const CATEGORIES = ['books', 'garden', 'sports'] as const;
export const SORTS = ['price', 'rating', 'newest'] as const;

function filterOf(number: () => z.ZodNumber, boolean: () => z.ZodType<boolean>) {
  return z.object({
    q: z.string().min(1),
    category: z.enum(CATEGORIES),
    brand: z.string().optional(),
    minPrice: number().min(0),
    maxPrice: number().min(0),
    inStock: boolean(),
    sort: z.enum(SORTS),
    page: number().int().min(1),
    size: number().int().max(100).default(20),
  });
}

/** For a server that converts text itself. */
export const filterSchema = filterOf(z.number, z.boolean);
export const coercingFilterSchema = filterOf(z.coerce.number as typeof z.number, z.stringbool);

export type Filter = z.infer<typeof filterSchema>;

const inspector = new Session();
const ANSWERS = {
  usage() {
    const { user, system } = process.cpuUsage();
    return { cpuMicros: user + system, rss: process.memoryUsage.rss() };
  },
  async startProfile() {
    inspector.connect();
    await inspector.post('Profiler.enable');
    return inspector.post('Profiler.start');
  },
  stopProfile: async () => (await inspector.post('Profiler.stop')).profile,
};

/** Tells the parent the port, and from then on answers its questions. */
export function report(server: Server) {
  // The load's connections stay open while other servers have their turns.
  server.keepAliveTimeout = 600_000;
  const ready = () => process.send!((server.address() as AddressInfo).port);
  if (server.listening) ready();
  else server.once('listening', ready);
  process.on('message', (question: keyof typeof ANSWERS) => {
    void Promise.resolve(ANSWERS[question]()).then((answer) => process.send!(answer));
  });
  process.on('disconnect', () => process.exit());
}
