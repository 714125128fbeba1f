import { expect } from 'chai';
import { Field, RequestBody, Valid } from 'koa-argument-resolvers';
import sinon from 'sinon';
import { z } from 'zod';
import { sent } from '../responses/contract/support.js';
import { echo, later, serve } from '../support/http.js';

const NAMES = ['a"]; throw 1; //', "it's \\", '${x}`', 'line\n\u2028', '0'];
const byName = (entryOf: (name: string) => [string, unknown]) => Object.fromEntries(NAMES.map(entryOf));

function oddModel() {
  class Odd {}
  for (const name of NAMES) Field({ type: String, name: `${name}!` })(Odd.prototype, name);
  // Every JSON object inherits this name.
  Field({ type: String, name: 'valueOf' })(Odd.prototype, 'absent');
  return Odd;
}

async function expectCopied() {
  const onWire = byName((name) => [`${name}!`, name]);
  expect((await sent(oddModel(), { ...byName((name) => [name, name]), hidden: 1 })).json).to.eql(onWire);

  const rules = z.object(byName((name) => [name, z.string().toUpperCase()]));
  const server = await serve(echo(RequestBody({ type: oddModel() }), Valid(rules)));
  const { value } = await server.json('/', { json: { ...onWire, hidden: 1 } });
  expect(value).to.eql(byName((name) => [name, name.toUpperCase()]));
}

describe('declared fields', () => {
  it('are read, validated and written under any name', expectCopied);

  it('are so in a process that forbids code from strings', async () => {
    const refusal = sinon.stub().throws(new EvalError());
    const original = Function;
    z.config({ jitless: true });
    globalThis.Function = new Proxy(original, { construct: refusal });
    later(() => (globalThis.Function = original));
    later(() => z.config({ jitless: false }));
    await expectCopied();
    expect(refusal.called).to.equal(true);
  });
});
