import { expect } from 'chai';
import {
  GetMapping,
  LocaleResolver,
  Principal,
  PrincipalResolver,
  TimeZone,
  TimeZoneResolver,
  Typed,
} from 'koa-argument-resolvers';
import { echo, serve } from '../support/http.js';

describe('request types', () => {
  class Who {
    @GetMapping() who(locale: Intl.Locale, zone: TimeZone, principal?: Principal) {
      return [locale.toString(), zone.id, principal];
    }
  }

  it('have defaults, and services to rebind', async () => {
    const server = await serve(Who, {
      before: (app) => app.use((ctx, next) => ((ctx.state.user = { id: 1 }), next())),
    });
    expect(await server.json('/', { headers: { 'accept-language': '*, not a tag!;q=1' } })).to.eql([
      'en',
      'UTC',
      { id: 1 },
    ]);
    server.container.rebind(PrincipalResolver).toConstantValue({ resolvePrincipal: async () => 'someone' });
    server.container.rebind(LocaleResolver).toConstantValue({ resolveLocale: () => new Intl.Locale('nb') });
    server.container
      .rebind(TimeZoneResolver)
      .toConstantValue({ resolveTimeZone: (request) => new TimeZone(request.cookie('tz')!) });
    expect(await server.json('/', { headers: { cookie: 'tz=Asia/Tokyo' } })).to.eql(['nb', 'Asia/Tokyo', 'someone']);
    expect(await (await serve(echo(Typed(TimeZone)), { timeZone: 'Europe/Oslo' })).json('/?value=UTC')).to.eql({
      value: 'Europe/Oslo',
    });
  });

  it('say that the response varies by language, beside what else it varies by', async () => {
    const server = await serve(Who, { before: (app) => app.use((ctx, next) => (ctx.vary('Origin'), next())) });
    expect((await server.send('/')).headers.vary).to.match(/^Origin, Accept-Language/);
  });

  it('match the locale against those supported', async () => {
    const server = await serve(Who, {
      locale: { supported: ['en-GB', 'de-CH', 'de', 'zh-Hans', 'zh-Hant'], default: 'de' },
    });
    const wishes = {
      'fr, en-US;q=0.5': 'en-GB',
      'de-AT': 'de',
      'DE-ch': 'de-CH',
      'zh-TW': 'zh-Hant',
      'fr, en;q=0': 'de',
      '': 'de',
    };
    for (const [header, tag] of Object.entries(wishes))
      expect((await server.json('/', { headers: { 'accept-language': header } }))[0], header).to.equal(tag);
  });
});
