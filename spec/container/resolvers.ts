import { bindResolver } from 'koa-argument-resolvers';
import { Channel, ChannelResolver } from '../../examples/channel/channel.js';

export const google = { headers: { 'x-chnl': 'google' } };
export const withChannel = { bind: (container) => bindResolver(container, ChannelResolver) };
export const giving = (value: unknown, decorator: any = Channel) =>
  class Giving {
    supportsParameter = (parameter) => parameter.hasDecorator(decorator);
    resolveArgument = () => value as any;
  };
export const stub = (value: unknown, decorator?: unknown) => new (giving(value, decorator))();
