import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import iconv from 'iconv-lite';
import { DeclarationError, propertyFile, Value, ValueResolver, type WebModuleOptions } from 'koa-argument-resolvers';
import { containerOf, echo, scratchFolder, serve } from '../support/http.js';

function resolverOf(options: WebModuleOptions = {}, services = {}) {
  const container = containerOf([], options);
  for (const [name, service] of Object.entries(services)) container.bind(name).toConstantValue(service);
  return container.get(ValueResolver);
}

function fileOf(name: string, content: string | Buffer) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

describe('properties', () => {
  it('are layered, with the environment on top', () => {
    const values = resolverOf({
      properties: [{ a: 1, b: 1, orders: { 'page-size': 1, maxAge: 1, hosts: ['x', 'y'] } }, { b: 2 }],
      environment: { ORDERS_PAGE_SIZE: '3', ORDERS_MAXAGE: '4', ORDERS_HOSTS_1: 'z' },
    });
    const text =
      '${a} ${b} ${orders.page-size} ${orders.pageSize} ${orders.maxAge} ${orders.hosts} ${orders.hosts[1]} ${constructor:none}';
    expect(values.resolve(text)).to.equal('1 2 3 3 4 x,y z none');
  });

  it('read process.env by default', () => {
    expect(resolverOf({ environment: undefined }).resolve('${path}')).to.equal(process.env.PATH);
  });

  it('keep the items of a list apart', async () => {
    const server = await serve(echo(Value('${names}', { type: [String] })), {
      properties: { names: ['a, b', '${c:d}'] },
    });
    expect(await server.json('/')).to.eql({ value: ['a, b', 'd'] });
  });

  const files = {
    'app.properties': '# comment\napp.city = K\\u00f6\\\n  ln\napp.version: 1.10\napp.id=12345678901234567890\n',
    '.env.local': '  # comment\nAPP_CITY="Köln"\n \t\nexport APP_VERSION=1.10\nAPP_ID=12345678901234567890\n',
    'app.json': '{\n\t"app": { "city": "Köln", "version": 1.10 },\n"app.id": 12345678901234567890 }\n',
    'app.yml':
      'app:\n  city: Köln # comment\n  version: 0\n  none: ~\n---\napp:\n  version: 1.10\n  id: 12345678901234567890\n',
  };
  for (const [name, text] of Object.entries(files)) {
    it(`come from ${name}, however it was saved`, () => {
      const windows = text.replaceAll('\n', '\r\n');
      const saved = ['utf-8', 'utf-16le', 'utf-16be'].map((charset) =>
        iconv.encode(windows, charset, { addBOM: true }),
      );
      for (const content of [text, windows, ...saved]) {
        const values = resolverOf({ properties: propertyFile(fileOf(name, content)) });
        expect(values.resolve('${app.city}|${app.version}|${app.id}|${app.none:-}')).to.equal(
          'Köln|1.10|12345678901234567890|-',
        );
      }
    });
  }

  it('name what is wrong with a file', () => {
    const legacy = fileOf('a.properties', iconv.encode('sign=€', 'windows-1252'));
    expect(() => propertyFile(legacy)).to.throw(DeclarationError, /a.properties: it is not UTF-8.*encoding/);
    expect(propertyFile(legacy, { encoding: 'windows-1252' }).get('sign')).to.equal('€');
    expect(() => propertyFile(fileOf('a.yaml', 'a: [1'))).to.throw(/a.yaml.*line 1/s);
    expect(() => propertyFile(fileOf('a.json', '[]'))).to.throw('top level');
    expect(() => propertyFile('a.toml')).to.throw('format');
    expect(() => propertyFile('absent.json')).to.throw('optional: true');
    expect(propertyFile('absent.json', { optional: true }).get('a')).to.equal(undefined);
  });
});

describe('placeholders', () => {
  const values = resolverOf({ properties: { a: '${b}', b: '${c:${a}}', text: '\\${kept}', twice: '${x:1}${x:2}' } });

  it('can be escaped, in a property too', () => {
    expect(values.resolve('\\${a} \\#{1} ${text} ${twice}')).to.equal('${a} #{1} ${kept} 12');
  });

  describe('with a colon', () => {
    const properties = {
      'first:name': 'Ada',
      'urn://a': 'A',
      'a:b:c': ['x', 'y'],
      id: 'a',
      urn: 'short',
      ref: '${urn://a}',
      'loop:x': '${loop:x}',
    };
    const colons = resolverOf({ properties });
    const cases = {
      '${first\\:name}': 'Ada',
      '${first:name}': 'Ada',
      '${ first:name }': 'Ada',
      '${urn://a}': 'A',
      '${urn\\://a}': 'A',
      '${urn://${id}}': 'A',
      '${urn\\://${id}:none}': 'A',
      '${urn://b}': 'short',
      '${urn\\://b:http://c}': 'http://c',
      '${ref}': 'A',
      '${none:${first\\:name}}': 'Ada',
      '${a:b:c}': ['x', 'y'],
      '${a\\:b\\:c}': ['x', 'y'],
      '${a:b\\:c}': ['x', 'y'],
      '${none:C\\:}': 'C\\:',
      '${id:${none}}': 'a',
    };
    for (const [text, value] of Object.entries(cases)) {
      it(`resolve ${text}`, () => expect(colons.resolve(text)).to.eql(value));
    }

    it('name an unknown key, an unknown default and a cycle', () => {
      expect(() => colons.resolve('${last\\:name}')).to.throw(/no property 'last:name'.*\$\{last\\:name:value\}/);
      expect(() => colons.resolve('${none:${other}}')).to.throw("no property 'other'");
      expect(() => colons.resolve('${loop:x}')).to.throw('loop:x -> loop:x');
    });

    it('find their keys in files', () => {
      for (const file of [fileOf('a.properties', 'urn\\://a=A'), fileOf('a.yaml', 'urn://a: A')]) {
        expect(resolverOf({ properties: propertyFile(file) }).resolve('${urn://a}')).to.equal('A');
      }
    });
  });

  it('name a cycle, and one that is never closed', () => {
    expect(() => values.resolve('${a}')).to.throw('a -> b -> a');
    expect(() => values.resolve('${a')).to.throw('never closed');
  });
});

describe('expressions', () => {
  class Shop {
    items = [
      { sku: 'a', price: 5 },
      { sku: 'b', price: 15 },
      { sku: 'c', price: 25 },
    ];
    rates = new Map([['eur', 1.5]]);
    tags = new Set(['x']);
    owner = null;
    limit = 10n;
    world = globalThis;
    maker = Function;
    get open() {
      return true;
    }
    twice(n: number) {
      return n * 2;
    }
    async later() {}
  }
  const values = resolverOf({}, { shop: new Shop(), 'my.service': { a: 1 }, factory: () => 1 });
  const results: Record<string, unknown> = {
    '-7 / 2': -3,
    '(7.0 + 1) / 16': 0.5,
    '1e1 / 4 + 0x10 + 1L': 19.5,
    "shop.rates['eur'] * 3": 4.5,
    'shop.open AND shop.twice(2) between {1, 4}': true,
    'shop.limit == 10 and shop.limit + 1 > 10': true,
    'shop.owner?.name?.length() ?: -1': -1,
    'shop.items.?[price > 10].![sku]': ['b', 'c'],
    'shop.items.^[price > shop.twice(3)].sku + shop.items.$[price > 0].sku': 'bc',
    'shop.items.size() + shop.items.length + shop.rates.size() + shop.tags.size': 8,
    "shop.tags.contains('x') && shop.rates.containsKey('eur') && !shop.items.isEmpty()": true,
    '{a: 1, b: 2}.?[value > 1]': { b: 2 },
    "{a: 1}['b']": null,
    '{1, {2}} == {1, {2}}': true,
    "@'my.service'.a": 1,
    "'a.b.c'.replace('.', '$&')": 'a$&b$&c',
    "'a1b22'.replaceAll('\\d+', '-')": 'a-b-',
    "'a , b,,'.split('\\s*,\\s*')": ['a', 'b'],
    "'a:b:c'.split(':', 2)": ['a', 'b:c'],
    "'}'.padStart(2, '{').concat('!')": '{}!',
    "' A '.trim().equalsIgnoreCase('a') and 'ab'.includes('b') and 'AB' matches '(?i)ab'": true,
    "{3, 1}.toSorted().join('-')": '1-3',
    'false and 1 / 0 > 1': false,
  };
  for (const [text, value] of Object.entries(results)) {
    it(`evaluate ${text}`, () => expect(values.resolve(`#{${text}}`)).to.eql(value));
  }

  const refused = [
    'shop.constructor',
    "shop['constr' + 'uctor']",
    "shop[{'constructor'}]",
    'shop.__proto__',
    "''.constructor('x')",
    'shop.twice',
    'shop.twice.call(1)',
    "shop.__lookupGetter__('open')",
    'shop.valueOf()',
    'shop.world',
    "shop.maker('return 1')",
    'factory',
    'process.env',
    'globalThis',
    'T(java.lang.Math).PI',
    "new String('a')",
    'shop.items.![constructor]',
    'shop.items.pop()',
    'shop.rates.clear()',
    '{__proto__: 1}',
    'shop.owner = 1',
    'shop.later()',
    '1 and true',
    "'a' * 2",
    "'abc'.substring(4)",
    '2 ^ 60',
    '9007199254740993',
    "'a' matches '('",
    "'a'.repeat(-1)",
    "'x' + shop",
  ];
  for (const text of refused) {
    it(`refuse ${text}`, () => expect(() => values.resolve(`#{${text}}`)).to.throw(DeclarationError));
  }
});
