/** The servers beside ours. Each is built from the file of its name in servers/, but for `self`. */
export const PEERS = {
  koa: { label: 'Hand-written Koa' },
  floor: { label: 'Koa doing the least' },
  // Nest's file interceptors need Express.
  nestFastify: { label: 'NestJS on Fastify', lacks: ['photo', 'csv'] },
  routingControllers: { label: 'routing-controllers' },
  fastify: { label: 'Bare Fastify' },
  self: { label: 'Ourselves (the noise)' },
};

export const labelOf = (server) => (server === 'ours' ? 'koa-argument-resolvers' : (PEERS[server]?.label ?? server));
