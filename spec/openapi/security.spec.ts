import { expect } from 'chai';
import {
  bindInterceptor,
  createHandlerDecorator,
  GetMapping,
  type HandlerInterceptor,
  type HandlerMethod,
  Int,
  RequestHeader,
  ResponseStatusError,
  RestController,
} from 'koa-argument-resolvers';
import SwaggerClient from 'swagger-client';
import { CurrentUser, currentUserPlugin, UserRepository } from '../../examples/current-user/plugin.js';
import { documentOf, expectValid, serveDescribed } from './support.js';

const key = { type: 'apiKey', in: 'header', name: 'X-Key' } as const;
const flows = { clientCredentials: { tokenUrl: '/token', scopes: { admin: 'All', read: 'Reading' } } };
const oauth = { type: 'oauth2', flows } as const;

function bind(container) {
  container.load(currentUserPlugin);
  container.bind(UserRepository).toConstantValue({ findByToken: (token) => token === 't' && { id: 1 } });
}

const securityOf = (document) => Object.values<any>(document.paths).map(({ get }) => get.security);

describe('Security in the document', () => {
  it("is the mapping's, the controller's or the document's", async () => {
    @RestController('', { security: [{ oauth: ['read'] }, 'key'] })
    class Guarded {
      @GetMapping('/a') a() {}
      @GetMapping('/b', { security: [] }) b() {}
      @GetMapping('/c', { security: { key: [], oauth: ['admin'] } }) c() {}
    }
    class Plain {
      @GetMapping('/d') d() {}
    }
    const document = documentOf([Guarded, Plain], {}, { securitySchemes: { key, oauth }, security: 'key' });
    await expectValid(document);
    expect(securityOf(document)).to.eql([
      [{ oauth: ['read'] }, { key: [] }],
      [],
      [{ key: [], oauth: ['admin'] }],
      undefined,
    ]);
    expect([document.security, document.components.securitySchemes]).to.eql([[{ key: [] }], { key, oauth }]);
  });

  it('comes with its 401 from a resolver alone', async () => {
    class Profile {
      @GetMapping('/me', { operationId: 'me' }) me(@CurrentUser() user) {
        return user;
      }
      @GetMapping('/open') open() {}
    }
    const { document, call, url } = await serveDescribed(Profile, { bind });
    expect(securityOf(document)).to.eql([[{ bearer: [] }], undefined]);
    expect(document.paths['/me'].get.responses[401].headers).to.have.keys('WWW-Authenticate');
    expect((await call('/me')).status).to.equal(401);
    const securities = { authorized: { bearer: 't' } };
    const { body } = await SwaggerClient.execute({ spec: document, operationId: 'me', securities, baseURL: url });
    expect(body).to.eql({ id: 1 });
  });

  it('adds up, with one scheme for each header', async () => {
    class Mixed {
      @GetMapping('/a', { security: 'key' }) a(@CurrentUser() _user) {}
      @GetMapping('/b', { security: { oauth: ['read'] } }) b(@CurrentUser() _user) {}
      @GetMapping('/c') c(@CurrentUser() _user, @RequestHeader('authorization') _raw: string) {}
    }
    const bearer = { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } as const;
    const document = documentOf(Mixed, { bind }, { securitySchemes: { key, oauth, bearer } });
    await expectValid(document);
    expect(securityOf(document)).to.eql([[{ key: [], bearer: [] }], [{ oauth: ['read'] }], [{ bearer: [] }]]);
    expect(document.components.securitySchemes).to.eql({ key, oauth, bearer });
  });

  it('comes from an interceptor, with its parameters and responses', async () => {
    const Roles = createHandlerDecorator<string[]>('Roles');
    class RolesGuard implements HandlerInterceptor {
      supportsHandler = (handler: HandlerMethod) => handler.hasDecorator(Roles);
      intercept() {
        throw new ResponseStatusError(403);
      }
      describeOperation(handler: HandlerMethod) {
        return {
          security: { oauth: handler.decoratorArguments(Roles)! },
          parameters: [{ in: 'header', name: 'X-Tenant', type: Int, required: true } as const],
          responses: { 403: { description: 'A role is lacking.' } },
        };
      }
    }
    class Admin {
      @GetMapping('/a', { security: { oauth: ['read'] } }) @Roles('admin') a() {}
    }
    const setup = { bind: (container) => bindInterceptor(container, RolesGuard) };
    const { document, call } = await serveDescribed(Admin, setup, { securitySchemes: { oauth } });
    const { security, parameters, responses } = document.paths['/a'].get;
    expect(security).to.eql([{ oauth: ['read', 'admin'] }]);
    expect(parameters).to.eql([{ name: 'X-Tenant', in: 'header', required: true, schema: { type: 'integer' } }]);
    expect(responses[403].description).to.equal('A role is lacking.');
    expect((await call('/a')).status).to.equal(403);
  });

  it('stands in for the Authorization header, which clients ignore as a parameter', async () => {
    class Raw {
      @GetMapping('/a', { operationId: 'a' }) a(@RequestHeader('Authorization') value: string) {
        return { value };
      }
      @GetMapping('/b')
      b(
        @RequestHeader('AUTHORIZATION', { required: false }) _value?: string,
        @RequestHeader('Accept') _type?: string,
      ) {}
    }
    const { document, url } = await serveDescribed(Raw);
    expect(securityOf(document)).to.eql([[{ Authorization: [] }], [{ Authorization: [] }, {}]]);
    expect(JSON.stringify(document.paths)).not.to.include('parameters');
    const securities = { authorized: { Authorization: 'Token abc' } };
    const { body } = await SwaggerClient.execute({ spec: document, operationId: 'a', securities, baseURL: url });
    expect(body).to.eql({ value: 'Token abc' });
  });
});
