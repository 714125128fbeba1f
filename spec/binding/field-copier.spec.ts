import { expect } from 'chai';
import { Field } from 'koa-argument-resolvers';
import sinon from 'sinon';
import { later } from '../support/http.js';
import { sent } from '../responses/contract/support.js';

const NAMES = ['a"]; throw 1; //', "it's \\", '${x}`', 'line\n\u2028', '0'];

async function expectWritten() {
  class Odd {}
  for (const name of [...NAMES, 'absent']) Field({ type: String, name: `${name}!` })(Odd.prototype, name);
  const { json } = await sent(Odd, { ...Object.fromEntries(NAMES.map((name) => [name, name])), hidden: 1 });
  expect(json).to.eql(Object.fromEntries(NAMES.map((name) => [`${name}!`, name])));
}

describe('declared fields', () => {
  it('are written under any name', expectWritten);

  it('are written in a process that forbids code from strings', async () => {
    const refusal = sinon.stub().throws(new EvalError());
    const original = Function;
    globalThis.Function = new Proxy(original, { construct: refusal });
    later(() => (globalThis.Function = original));
    await expectWritten();
    expect(refusal.called).to.equal(true);
  });
});
