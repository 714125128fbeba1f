import { expect } from 'chai';
import { GetMapping, ParameterNameDiscoverer } from 'koa-argument-resolvers';
import { serve } from '../../support/http.js';

describe('parameter names', () => {
  const discover = (method) =>
    new ParameterNameDiscoverer()
      .discover(method)
      .map(({ name, hasDefault }) => `${name ?? '?'}${hasDefault ? '=' : ''}`)
      .join(' ');

  it('survive defaults, comments, destructuring and odd method names', () => {
    class Odd extends Array {
      #hidden = 1;
      a(
        /* (x, */ first,
        second = `)${[')', /[),]/].join(',')}`, // y),
        { third } = { third: this.#hidden },
        [fourth],
        größe = super.at(0),
        ...rest
      ) {
        return [first, second, third, fourth, größe, rest];
      }
      async *['b(' + String(1)](only = import.meta.url) {
        yield only;
      }
      'c(d)'(quoted) {
        return quoted;
      }
    }
    const methods = Odd.prototype as any;
    expect(discover(methods.a)).to.equal('first second= ?= ? größe= ?');
    expect([discover(methods['b(1']), discover(methods['c(d)'])]).to.eql(['only=', 'quoted']);
  });

  it('survive decorators that wrap the method, above or below the mapping', async () => {
    const Wrap = (_target, _key, descriptor) => {
      const original = descriptor.value;
      descriptor.value = function (...args) {
        return `<${original.apply(this, args)}>`;
      };
    };
    class Wrapped {
      @Wrap @GetMapping() @Wrap get(name: string, age: number = 3) {
        return name + age;
      }
    }
    expect((await (await serve(Wrapped)).send('/?name=n')).text).to.equal('<<n3>>');
  });
});
