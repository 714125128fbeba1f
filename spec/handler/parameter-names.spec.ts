import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import fc from 'fast-check';
import { ParameterNameDiscoverer } from 'koa-argument-resolvers';
import { holds } from '../support/properties.js';

describe('for any input', () => {
  const parameter = fc.record({
    form: fc.constantFrom('NAME', '{ NAME }', '[NAME]'),
    initial: fc.constantFrom(
      '',
      " = ')'",
      ' = (1, [2])',
      ' = /[,)]/',
      ' = `${(1)})`',
      ' = function (x, y) {}',
      ' = 4 / 2',
    ),
    comment: fc.constantFrom('', '/* a, b) */', '// c = (\n'),
  });
  holds(
    'parameter names are found',
    [fc.array(parameter, { maxLength: 5 }), fc.constantFrom('m', 'async m', '*m', "['(']", 'get')],
    (list, head) => {
      const source = list
        .map(({ form, initial, comment }, index) => comment + form.replace('NAME', `p${index}`) + initial)
        .join(', ');
      const [method] = Object.values<() => void>(runInNewContext(`({ ${head}(${source}) { (other) => 1 } })`));
      const expected = list.map(({ form, initial }, index) => ({
        name: form === 'NAME' ? `p${index}` : undefined,
        hasDefault: initial !== '',
      }));
      expect(new ParameterNameDiscoverer().discover(method)).to.eql(expected);
    },
  );
});
