import { expect } from 'chai';
import {
  ArgumentResolver,
  bindResolver,
  createNamedValueDecorator,
  createParameterDecorator,
  Int,
  NamedValueResolver,
  Valid,
  type WebRequest,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { echo, serve } from '../support/http.js';
import { google } from './resolvers.js';

describe('a custom resolver', () => {
  it('gives a named source of a few lines the whole pipeline', async () => {
    const Subdomain = createNamedValueDecorator('Subdomain');
    class SubdomainResolver extends NamedValueResolver {
      decorator = Subdomain;
      source = 'subdomain';
      async lookUp(name: string, request: WebRequest) {
        return request.ctx.subdomains[Number(name)];
      }
    }
    const controller = echo(Subdomain('${level}', { type: Int, defaultValue: '#{6 * 7}' }));
    const server = await serve(controller, {
      properties: { level: 0 },
      bind: (it) => bindResolver(it, SubdomainResolver),
    });
    expect(await server.json('/', { headers: { host: '5.shop.test' } })).to.eql({ value: 5 });
    expect(await server.json('/')).to.eql({ value: 42 });
    expect((await server.send('/', { headers: { host: 'x.shop.test' } })).faults).to.eql(['subdomain 0 invalid']);
  });

  it("applies @Valid to a custom resolver's value, and reads a decorator's arguments", async () => {
    const Repeat = createParameterDecorator<string, [times: number]>('Repeat');
    const resolver: ArgumentResolver = {
      supportsParameter: (parameter) => parameter.hasDecorator(Repeat),
      resolveArgument: (parameter, request) =>
        request.header('x-chnl')?.repeat(parameter.decoratorArguments(Repeat)![0]),
    };
    const server = await serve(echo(Repeat(2), Valid(z.string().max(4))), {
      bind: (it) => it.bind(ArgumentResolver).toConstantValue(resolver),
    });
    expect(await server.json('/', { headers: { 'x-chnl': 'ab' } })).to.eql({ value: 'abab' });
    expect((await server.send('/', google)).faults).to.eql(['argument value constraint']);
  });
});
