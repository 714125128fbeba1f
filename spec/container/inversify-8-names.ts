import { Container } from 'inversify';

// The specs change containers with the synchronous methods of Inversify 8, whose names end in Sync in Inversify 7.
const prototype = Container.prototype as any;
for (const name of ['rebind', 'unbind', 'unbindAll', 'load', 'unload']) {
  if (!prototype[`${name}Sync`]) continue;
  prototype[`${name}Async`] = prototype[name];
  prototype[name] = prototype[`${name}Sync`];
}
