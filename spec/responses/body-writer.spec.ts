import { expect } from 'chai';
import { MessageConverter } from 'koa-argument-resolvers';
import { CsvMessageConverter } from '../../examples/payment-desk/csv-converter.js';
import { returning } from './returning.js';

const JSON_TYPE = 'application/json; charset=utf-8';

describe('writing a body', () => {
  it('negotiates with a bound converter, and says what is available', async () => {
    const server = await returning((ctx) => ctx.query.text ?? [{ a: '=1' }], {
      bind: (it) => it.bind(MessageConverter).to(CsvMessageConverter),
    });
    const get = (accept: string, path = '/') => server.send(path, { headers: { accept } });
    expect((await get('*/*')).headers).to.include({ 'content-type': JSON_TYPE, vary: 'Accept' });
    expect((await get('application/json;q=0.1, text/*')).text).to.equal("a\n'=1\n");
    expect((await get('application/json; charset=UTF-8')).status).to.equal(200);
    expect((await get('image/png')).json).to.include({
      status: 406,
      detail: "Header 'Accept' allows none of the available types: application/json, text/csv.",
    });
    expect((await get('application/json, */*', '/?text=t')).text).to.equal('t');
    expect((await get('application/json', '/?text=t')).text).to.equal('"t"');
  });
});
