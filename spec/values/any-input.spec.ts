import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import fc from 'fast-check';
import { DeclarationError, ValueResolver } from 'koa-argument-resolvers';
import { conformanceContainer } from '../conformance/app.js';
import { attempt, holds, HOSTILE, soup, text } from '../support/properties.js';

describe('for any input', () => {
  const values = conformanceContainer().get(ValueResolver);
  holds('escaped text resolves to itself', [text], (plain) => {
    expect(values.resolve(plain.replace(/[$#]\{/g, '\\$&'))).to.equal(plain);
  });

  holds(
    'placeholders resolve or are refused',
    [soup('${', '}', ':', '\\', 'app.name', 'app.loop', 'app.', 'app.key', '{', '#{', ...HOSTILE)],
    (template) => {
      const value = attempt(DeclarationError, () => values.resolve(template));
      if (!template.includes('{')) expect(value).to.equal(template);
    },
  );

  const { sum } = fc.letrec<{ sum: string }>((tie) => ({
    sum: fc.oneof(
      { maxDepth: 3 },
      fc.nat(20).map(String),
      fc
        .tuple(tie('sum'), fc.constantFrom(' + ', ' - ', ' * '), tie('sum'), fc.boolean())
        .map(([a, operator, b, wrap]) => (wrap ? `(${a}${operator}${b})` : a + operator + b)),
    ),
  }));
  holds("arithmetic agrees with JavaScript's", [sum], (source) =>
    expect(values.resolve(`#{${source}}`)).to.equal(runInNewContext(source) + 0),
  );

  holds('a string literal comes back as it was written', [text.filter((it) => !it.includes('${'))], (plain) => {
    expect(values.resolve(`#{'${plain.replaceAll("'", "''")}'}`)).to.equal(plain);
  });

  const step = fc.constantFrom(
    '.regions',
    '.limits',
    '.greet',
    '.owner',
    '?.owner',
    '[0]',
    '.length',
    '.size()',
    '.![#this]',
    '.?[true]',
    '.split(1)',
    '.get(null)',
    '.join({:})',
    ' + 1',
    ' ?: 2',
    ' == ',
    '(',
    "'",
    ...HOSTILE.flatMap((it) => [`.${it}`, `['${it}']`, `.${it}()`]),
  );
  holds(
    'an expression gives data or is refused',
    [fc.constantFrom('settings', "'a'", '{1}', '{a: 1}', '1', 'true'), fc.array(step, { maxLength: 4 })],
    (start, steps) => {
      const value = attempt(DeclarationError, () => values.resolve(`#{${start}${steps.join('')}}`));
      expect(value).not.to.be.a('function');
      expect([Object.prototype, Array.prototype, String.prototype, globalThis]).not.to.include(value);
    },
  );
});
